import { expect, test } from 'vitest';
import { size } from './size.js';

test('a size is read in decimal or binary units, and never without one', () => {
  const given = ['20GB', '1.5 tb', '2GiB', '500M', '12B', '0'];
  expect(given.map((text) => size.read(text, '.'))).toEqual([2e10, 1.5e12, 2 ** 31, 5e8, 12, 0]);
  for (const wrong of ['20', 20, '-1GB', '5%', ''])
    expect(() => size.read(wrong, '.')).toThrow('must be a size');
});
