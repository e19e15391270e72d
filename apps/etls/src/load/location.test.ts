import { mkdirSync, symlinkSync } from 'node:fs';
import { join, posix, win32 } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { foldersAbove, locationInSource, locationOf } from './location.js';
import { hasLinkAbove } from './reach.js';

afterAll(cleanUp);

const r = String.raw;

test.each([
  [win32, r`D:\a\b\c`, [r`\\?\D:\a`, r`\\?\D:\a\b`]],
  [win32, 'D:/a', []],
  [win32, 'D:\\', []],
  [win32, r`\\nas\cases`, []],
  [win32, r`\\nas\cases\a`, []],
  [win32, r`\\nas\cases\é\b`, [r`\\?\UNC\nas\cases\é`]],
  [posix, '/a/b/c', ['/a', '/a/b']],
  [posix, r`/a\b`, []],
  [posix, '/', []],
])('the folders above path %# stop short of its root', (system, path, expected) => {
  expect(foldersAbove(locationOf(path, system), system).map(String)).toEqual(expected);
});

test.each([
  [win32, r`D:\case`, 'case/NUL/end. ', r`\\?\D:\case\NUL\end. `],
  [win32, r`D:\case`, 'case', r`\\?\D:\case`],
  [win32, r`D:\disk.001`, 'disk.002', r`\\?\D:\disk.002`],
  [win32, 'E:\\', '/', '\\\\?\\E:\\'],
  [win32, 'E:\\', '/a/b', r`\\?\E:\a\b`],
  [win32, '\\\\nas\\cases\\', 'cases', '\\\\?\\UNC\\nas\\cases\\'],
  [win32, '\\\\nas\\cases\\', 'cases/a', r`\\?\UNC\nas\cases\a`],
  [posix, '/m/case', r`case/a\b/c`, r`/m/case/a\b/c`],
  [posix, '/', '/a', '/a'],
])('stored path %# is found again in its source', (system, root, path, expected) => {
  expect(String(locationInSource(root, Buffer.from(path), system))).toBe(expected);
});

test('a link above a file is found, and another spelling of a folder is not taken for one', () => {
  const folder = makeFolder();
  mkdirSync(join(folder, 'real', 'inner'), { recursive: true });
  symlinkSync(join(folder, 'real'), join(folder, 'link'), 'junction');
  expect(hasLinkAbove(locationOf(join(folder, 'real', 'inner', 'file')))).toBe(false);
  expect(hasLinkAbove(locationOf(join(folder, 'link', 'inner', 'file')))).toBe(true);
  expect(hasLinkAbove(locationOf(`${folder}/real/./inner/file`))).toBe(false);
});
