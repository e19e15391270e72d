import { execFile } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Command } from 'commander';
import { afterAll, expect, test } from 'vitest';
import { COMMANDS } from '../apps/cli/src/commands/index.js';
import { cleanUp, makeFolder, startUp } from '../test/stack.js';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(ROOT, 'docs')).flatMap((name) =>
    name.endsWith('.md') ? `docs/${name}` : [],
  ),
];
const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const found = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map(([, part]) => part);

afterAll(cleanUp);

test('every link leads to a file, and to a heading that is there', () => {
  const anchorsOf = (page) =>
    found(read(page), /^#+ (.*)/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    found(read(page), /\]\((?!https?:)([^)\s]+)\)/g).map((link) => ({ page, link })),
  );
  const broken = links.filter(({ page, link }) => {
    const [path, anchor] = link.split('#');
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(links.length).toBeGreaterThan(50);
  expect(broken).toEqual([]);
});

test('every les command that is shown exists, and takes the flags that are shown with it', () => {
  const program = new Command();
  for (const add of COMMANDS) add(program);
  const lines = PAGES.flatMap((page) => found(read(page), /(?:^|`|npx |\| )les ([a-z][^`|\n]*)/gm));
  const wrong = lines.filter((line) => {
    const words = line.split(' ');
    let command = program;
    for (const word of words)
      command = command.commands.find((each) => each.name() === word) ?? command;
    const flags = found(line, /(--[a-z-]+)/g);
    const known = (flag) => command.options.some(({ long }) => long === flag);
    return command === program ? words[0] !== 'help' : !flags.every(known);
  });
  expect(lines.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

test.skipIf(process.platform === 'win32')(
  'the blocks marked "sh tested" run',
  { timeout: 240_000 },
  async () => {
    const les = await startUp();
    const options = {
      cwd: makeFolder({ 'some/folder/notes.txt': 'A ledger.' }),
      env: {
        PATH: process.env.PATH,
        NODE: process.execPath,
        MAIN: join(ROOT, 'dist/apps/cli/src/main.js'),
        LES_DATA_DIR: les.dataDir,
        LES_URL: les.url,
        LES_TOKEN: les.token,
      },
    };
    const blocks = PAGES.flatMap((page) => found(read(page), /```sh tested\n(.*?)```/gs));
    expect(blocks.length).toBeGreaterThan(5);
    for (const block of blocks)
      await promisify(execFile)(
        'sh',
        ['-ec', `les() { "$NODE" "$MAIN" "$@"; }\n${block}`],
        options,
      );
  },
);
