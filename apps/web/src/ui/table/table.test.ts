import { expect, test } from 'vitest';
import { columnsThatFit, exported } from './columns.js';
import { inHeldOrder } from './held-rows.js';

test('held rows keep their places, take new values, and are marked when they leave', () => {
  const held = ['a1', 'b1', 'c1'];
  expect(inHeldOrder(held, ['d1', 'c2', 'a1'], (row) => row[0])).toEqual({
    rows: ['a1', 'b1', 'c2', 'd1'],
    gone: new Set(['b']),
  });
});

test('a narrow table drops its least needed columns first, and never one that is needed', () => {
  const columns = [
    { title: 'name', width: 10 },
    { title: 'size', width: 10, drop: 2 },
    { title: 'type', width: 10, drop: 1 },
    exported('id', () => ''),
  ];
  const titles = (rem) => columnsThatFit(columns, rem).map(({ title }) => title);
  expect([30, 29, 5].map(titles)).toEqual([['name', 'size', 'type'], ['name', 'type'], ['name']]);
});
