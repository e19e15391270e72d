import { posix, win32 } from 'node:path';
import { expect, test } from 'vitest';
import { placesOf } from './find.js';

const r = String.raw;

test.each([
  [
    '7z',
    r`"C:\Program Files\7-Zip";;`,
    [r`C:\Program Files\7-Zip\7z.exe`, r`C:\Program Files\7-Zip\7z.com`],
  ],
  ['FLS.EXE', r`C:\a;\\nas\tools`, [r`C:\a\FLS.EXE`, r`\\nas\tools\FLS.EXE`]],
  ['D:/tools/scan', r`C:\a`, [r`D:\tools\scan.exe`, r`D:\tools\scan.com`]],
  ['scan.cmd', r`C:\a`, [r`C:\a\scan.cmd.exe`, r`C:\a\scan.cmd.com`]],
])('on Windows %s is only ever a file that runs with no shell', (name, search, expected) => {
  expect(placesOf(name, search, win32)).toEqual(expected);
});

test('elsewhere a name and its folders are taken as they are', () => {
  expect(placesOf('7z', '/a::/"b"', posix)).toEqual(['/a/7z', '/"b"/7z']);
});
