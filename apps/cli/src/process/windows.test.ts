import { win32 } from 'node:path';
import { expect, test, vi } from 'vitest';
import { isInside } from './is-inside.js';
import { renameWhenFree } from './rename.js';
import { typedPath } from './typed-path.js';

const r = String.raw;

test.each([
  [r`D:\my case"`, 'D:\\my case\\'],
  [r`"D:\my case"`, r`D:\my case`],
  ['e:', 'e:\\'],
  [r`\\nas\cases`, r`\\nas\cases`],
])('%s is read on Windows as its user meant it', (given, expected) => {
  expect(typedPath(given, 'win32')).toBe(expected);
});

test('elsewhere a name may end in a quote or a colon', () => {
  expect(['disk 3.5"', 'e:'].map((name) => typedPath(name, 'linux'))).toEqual(['disk 3.5"', 'e:']);
});

test.each([
  [r`c:\LES\postgres\copy`, true],
  [r`C:\les\postgres\..copy`, true],
  [r`C:\les\postgres2`, false],
  [r`D:\les\postgres`, false],
  [r`\\nas\backups\monday`, false],
])('whether %s is inside the database folder is %s', (path, expected) => {
  expect(isInside(r`C:\les\postgres`, path, win32)).toBe(expected);
});

test('a rename is tried again only on Windows, and only while the file is in use', () => {
  const failingWith = (...codes: string[]) =>
    vi.fn(() => {
      const code = codes.shift();
      if (code) throw Object.assign(new Error(code), { code });
    });
  const rename = failingWith('EPERM', 'EBUSY');
  renameWhenFree('a', 'b', { rename, platform: 'win32' });
  expect(rename).toHaveBeenCalledTimes(3);
  for (const [code, platform] of [
    ['ENOENT', 'win32'],
    ['EPERM', 'linux'],
  ] as const)
    expect(() => renameWhenFree('a', 'b', { rename: failingWith(code), platform })).toThrow(code);
});
