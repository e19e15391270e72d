import { expect, test } from 'vitest';
import { stageBars } from './stage-bars.js';

const at = (seconds) => new Date(seconds * 1000).toISOString();
const stages = [
  { firstAt: at(101), lastAt: at(104), busyProcesses: 0 },
  { firstAt: at(102), lastAt: at(105), busyProcesses: 1 },
  { firstAt: null, lastAt: null, busyProcesses: 0 },
];

test('a busy stage reaches to now, and one that has not reported has no bar', () => {
  const { length, bars } = stageBars({ stages, startedAt: at(100), finishedAt: null }, 110_000);
  expect(length).toBe(10_000);
  expect(bars.map(({ span }) => span)).toEqual([
    { from: 1000, to: 4000 },
    { from: 2000, to: 10_000 },
    null,
  ]);
});

test('the axis of an ended load stands still, and holds every report', () => {
  const { length, bars } = stageBars({ stages, startedAt: at(102), finishedAt: at(106) }, 999_000);
  expect(length).toBe(5000);
  expect(bars[1].span).toEqual({ from: 1000, to: 4000 });
});
