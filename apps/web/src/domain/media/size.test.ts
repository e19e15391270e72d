import { expect, test } from 'vitest';
import { sizeTexts } from './size.js';

test.each([
  [null, null, null, null, undefined],
  [0, '0', null, null, undefined],
  [0, '0', 1, '5000000', '0 of 1 file, 0 B of 5 MB'],
  [1200, '1500', 5000, '5000000', '1,200 of 5,000 files, 1.5 kB of 5 MB'],
  [5000, '5000000', 5000, '5000000', '5,000 files, 5 MB'],
  [1, '12', null, null, '1 file, 12 B'],
])('%s files and %s bytes, of %s and %s', (files, bytes, filesListed, bytesListed, expected) => {
  expect(sizeTexts({ files, bytes, filesListed, bytesListed })?.both).toBe(expected);
});
