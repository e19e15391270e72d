import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const { imports } = JSON.parse(readFileSync(at('package.json'), 'utf8'));

export default defineConfig({
  resolve: {
    alias: {
      ...Object.fromEntries(
        Object.entries(imports).map(([name, targets]) => [name, at(targets['les-source'])]),
      ),
      'les-monitor/bus': at('packages/bus/src/public.ts'),
    },
  },
  test: {
    include: ['{packages,apps,e2e,examples,bench}/**/*.test.{ts,tsx}'],
    globalSetup: ['test/global-setup.ts'],
    isolate: false,
    setupFiles: ['test/fresh-modules.ts'],
    testTimeout: 90_000,
    hookTimeout: 90_000,
    maxWorkers: 3,
    expect: { poll: { timeout: 45_000, interval: 100 } },
  },
});
