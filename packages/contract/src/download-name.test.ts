import { expect, test } from 'vitest';
import { downloadName } from './download-name.js';

test.each([
  ['case/Büro 報告.pdf', 'Büro 報告.pdf'],
  ['case/a"\r\nSet-Cookie: b', 'a___Set-Cookie_ b'],
  ['case/..\\..\\boot.ini', '_._.._boot.ini'],
  ['case/..', '__'],
  ['case/photo\u202egpj.exe', 'photo_gpj.exe'],
  ['case/half\ud800%0a', 'half__0a'],
  ['case/NUL.txt', '_NUL.txt'],
  ['case/nul .txt', '_nul .txt'],
  ['case/COM²', '_COM²'],
  ['case/CONOUT$', '_CONOUT$'],
  ['case/notes.txt:hidden', 'notes.txt_hidden'],
  [`case/${'a'.repeat(199)} and more`, `${'a'.repeat(199)}_`],
  ['case/', 'file'],
  [`case/${'😀'.repeat(500)}.jpeg`, `${'😀'.repeat(48)}.jpeg`],
])('name %# is made safe to save', (path, expected) => {
  expect(downloadName(path)).toBe(expected);
});
