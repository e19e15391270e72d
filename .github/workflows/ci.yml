name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        node: ['20.19', 'lts/*']
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: .ci/run

  # Many other tests freeze processes, or rely on modes and on names that only Linux allows.
  other-systems:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 'lts/*'
          cache: npm
      - run: node scripts/install.js
      - name: Install the tarball and complete a load
        run: npm run check:package
      - name: Test the libraries, paths and what earlier releases stored
        run: >-
          npx vitest run packages/base packages/codec packages/contract packages/monitor
          apps/cli/src/process apps/etls/src/load/location apps/etls/src/common/programs/find
          e2e/compatibility/stored
