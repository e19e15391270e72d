import { expect, test } from 'vitest';
import { compare } from './catalog.js';

test('the comparison finds a row that is missing, changed or doubled, and minds no order', () => {
  expect(compare(['a', 'b', 'b'], ['b', 'a', 'b'])).toEqual({ lost: [], extra: [] });
  expect(compare(['a', 'b', 'c'], ['a', 'a', 'C'])).toEqual({
    lost: ['b', 'c'],
    extra: ['a', 'C'],
  });
});
