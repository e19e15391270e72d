import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { duration, path } from './values.js';

test.each([
  ['2 min', 120_000],
  ['1h30m', 5_400_000],
  ['1 Hour, 30 minutes', 5_400_000],
  ['1 day and 2 hrs', 93_600_000],
  ['1.5s', 1500],
  ['2w', 1_209_600_000],
])('the duration %s is %i ms', (text, ms) => {
  expect(duration().read(text, '.')).toBe(ms);
});

test.each(['1h30', '90', '1,5h', '30m1h', '2 months', '-5s', '1:30', ''])(
  'the duration "%s" is refused',
  (text) => {
    expect(() => duration().read(text, '.')).toThrow('must be a duration');
  },
);

test.each(['"/a b"', "'/a b'", ' “/a b” '])('the path %s loses its quotes', (text) => {
  expect(path.read(text, '.')).toBe(resolve('/a b'));
});
