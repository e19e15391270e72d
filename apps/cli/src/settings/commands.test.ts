import { expect, test } from 'vitest';
import { shown } from './collections.js';
import { commands } from './commands.js';

const entry = { name: 'ocr', stage: 10, fileTypes: ['png'], run: ['tool', ' a,b ', '', 5] };
const read = (...changes) =>
  commands.read(
    changes.map((change) => ({ ...entry, ...change })),
    process.cwd(),
  );

test('arguments are kept exactly, and a command has a time limit unless it is given one', () => {
  expect(read({})).toMatchObject([
    { run: ['tool', ' a,b ', '', '5'], timeLimit: 600_000, folder: process.cwd() },
  ]);
});

test('what les config prints can be read back', () => {
  const all = read({}, { name: 'other', stays: true, timeLimit: '90s' });
  expect(commands.read(JSON.stringify(shown(commands, all)), '/elsewhere')).toEqual(all);
});

test.each([
  [{ run: 'tool {file}' }, 'run must be a list of a program and its arguments'],
  [{ run: [] }, 'run must be a list'],
  [{ run: ['{file}'] }, 'a list that starts with a program'],
  [{ fileTypes: [] }, 'fileTypes must not be empty'],
  [{ name: 'a/b' }, 'with no slash'],
  [{ name: 'é'.repeat(32) }, 'up to 63 bytes'],
  [{ timelimit: '1s' }, 'Did you mean'],
  [{ stays: true, run: ['tool', '{file}'] }, 'in each request'],
  [{ stays: true, output: 'text' }, 'replies in JSON'],
])('%j is refused', (change, reason) => {
  expect(() => read(change)).toThrow(reason);
});

test('two commands cannot share a name', () => {
  expect(() => read({}, {})).toThrow('two called "ocr"');
});
