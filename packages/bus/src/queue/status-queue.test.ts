import { expect, test } from 'vitest';
import { widenXid } from './status-queue.js';

test('transaction ids keep their order when the 32 bits wrap around', () => {
  const next = 2 ** 32 + 10;
  expect([2 ** 32 - 1, 3, 9].map((xmin) => widenXid(xmin, next))).toEqual([
    2 ** 32 - 1,
    2 ** 32 + 3,
    2 ** 32 + 9,
  ]);
});
