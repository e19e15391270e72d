import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pace } from './pace.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function runsIn(ms: number, count: { runs: number }) {
  count.runs = 0;
  await vi.advanceTimersByTimeAsync(ms);
  return count.runs;
}

function loop(leader: boolean) {
  const pace = new Pace({ leader });
  const count = { runs: 0 };
  void pace.repeat(
    [100, 10_000],
    new AbortController().signal,
    async () => count.runs++,
    () => {},
  );
  return { pace, count };
}

test('a leader slows down when nothing happens, and hurries as soon as something does', async () => {
  const { pace, count } = loop(true);
  expect(await runsIn(5000, count)).toBe(50);
  expect(await runsIn(5000, count)).toBe(1);
  pace.markActive();
  expect(await runsIn(1000, count)).toBe(11);
});

test('a node that does not lead never slows down', async () => {
  expect(await runsIn(20_000, loop(false).count)).toBe(200);
});
