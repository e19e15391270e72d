import { expect, test } from 'vitest';
import { progressChart, queueChart, queuesChart, timeTicks, valueTicks } from './series.js';

const at = (second) => new Date(second * 1000).toISOString();
const history = (queues) => ({
  from: at(0),
  to: at(100),
  stepSeconds: 5,
  series: Object.entries(queues).map(([queue, depths]) => ({
    queue,
    points: Object.entries(depths).map(([second, waiting]) => ({
      at: at(second),
      waiting,
      inFlight: 1,
    })),
  })),
});

test('time in which nothing was measured is a gap, not a line', () => {
  const { points } = queueChart(history({ carve: { 0: 3, 5: 4, 60: 9 } }));
  expect(points.map(({ values }) => values[0])).toEqual([3, 4, null, 9]);
});

test('the five deepest queues get a line each, and the rest are summed', () => {
  const depths = { a: 1, b: 20, c: 2, d: 40, e: 50, f: 60, g: 70 };
  const { series, points } = queuesChart(
    history(
      Object.fromEntries(Object.entries(depths).map(([name, depth]) => [name, { 0: depth }])),
    ),
  );
  expect(series.map(({ name }) => name)).toEqual(['b', 'd', 'e', 'f', 'g', '2 others']);
  expect(points[0].values).toEqual([20, 40, 50, 60, 70, 3]);
});

test('a long history is thinned, and still ends on its last figures, with every digit', () => {
  const samples = Array.from({ length: 1001 }, (_, second) => ({
    at: at(second),
    sent: '18446744073709551615',
    received: String(second),
  }));
  const { points } = progressChart(samples);
  expect(points.length).toBeLessThanOrEqual(301);
  expect(points.at(-1).exact).toEqual(['18446744073709551615', '1000']);
});

test.each([2, 60, 900, 86_400, 7 * 86_400, 400 * 86_400])(
  '%i seconds get a few ticks',
  (seconds) => {
    const { ticks } = timeTicks(1e12, 1e12 + seconds * 1000);
    expect(ticks.length).toBeGreaterThanOrEqual(2);
    expect(ticks.length).toBeLessThanOrEqual(13);
  },
);

test.each([
  [0, [0, 1]],
  [7, [0, 2, 4, 6, 8]],
  [2881, [0, 1000, 2000, 3000]],
  [50_000, [0, 10_000, 20_000, 30_000, 40_000, 50_000]],
])('a chart that reaches %i has round values on its axis', (highest, ticks) => {
  expect(valueTicks([{ at: 0, values: [null, highest] }])).toEqual(ticks);
});

test('queues in which nothing waited share one line, and a young bus fills the chart', () => {
  const young = { ...history({ a: { 500: 0 }, b: { 500: 4 }, c: { 500: 0 } }), to: at(900) };
  const { series, from } = queuesChart(young);
  expect(series.map(({ name }) => name)).toEqual(['b', '2 others']);
  expect(from).toBe(500_000);
});
