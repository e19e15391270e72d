import { expect, test } from 'vitest';
import {
  allItems,
  backOffMs,
  formatBytes,
  matchesGlob,
  pause,
  plural,
  toTheEnd,
  WakeSignal,
} from './index.js';

const AN_HOUR = 3_600_000;

test('a wake ends a sleep that has begun, and one that was about to', async () => {
  const signal = new WakeSignal();
  const [early, late] = [signal.listen(), signal.listen()];
  const sleeping = early(AN_HOUR);
  signal.wake();
  await expect(Promise.all([sleeping, late(AN_HOUR)])).resolves.toHaveLength(2);
});

test('a wake from before listening does not end the sleep', async () => {
  const [signal, stop] = [new WakeSignal(), new AbortController()];
  signal.wake();
  const sleeping = signal.listen()(AN_HOUR, stop.signal);
  expect(await Promise.race([sleeping.then(() => 'woke'), pause(1).then(() => 'asleep')])).toBe(
    'asleep',
  );
  stop.abort();
  await sleeping;
});

test('a back-off doubles up to its limit', () => {
  expect([0, 1, 2, 3, 2000].map((n) => backOffMs(n, 50, 300))).toEqual([50, 100, 200, 300, 300]);
});

test('paging reads to the end, and asks for no more than is wanted', async () => {
  const numbers = [...Array(2500).keys()];
  const limits = [];
  const page = async ({ limit, cursor = '0' }) => {
    limits.push(limit);
    const end = Number(cursor) + limit;
    return { items: numbers.slice(Number(cursor), end), next: end < 2500 ? `${end}` : null };
  };
  expect(await allItems(page)).toEqual(numbers);
  expect(await allItems(page, 1200)).toEqual(numbers.slice(0, 1200));
  expect(limits).toEqual([1000, 1000, 1000, 1000, 200]);
  expect(await toTheEnd(async (at) => ({ count: at ? 2 : 5, next: at ? null : 'b' }))).toBe(7);
});

test('counts and sizes read as people write them', () => {
  expect([plural(1, 'try', 'tries'), plural(0, 'file'), plural(2n ** 64n, 'file')]).toEqual([
    '1 try',
    '0 files',
    '18,446,744,073,709,551,616 files',
  ]);
  expect([999, 1500, 999_600, '340000000000'].map(formatBytes)).toEqual([
    '999 B',
    '1.5 kB',
    '1 MB',
    '340 GB',
  ]);
});

test('a glob ignores case, and ? takes one character of any width', () => {
  expect(matchesGlob('OCR-*', 'ocr-fast')).toBe(true);
  expect(matchesGlob('a?c', 'a😀c')).toBe(true);
  expect(matchesGlob('a?c', 'ac')).toBe(false);
});
