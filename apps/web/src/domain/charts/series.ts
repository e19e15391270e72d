import type { MediaSample, QueueHistory } from '#contract';

export interface Series {
  name: string;
  color: string;
  filled?: boolean;
}

/** `values` has one entry for each series. Null leaves a gap. */
export interface Point {
  at: number;
  values: (number | null)[];
  /** The same figures with every digit, where a number would round them. */
  exact?: string[];
}

export interface ChartData {
  series: Series[];
  points: Point[];
  from: number;
  to: number;
}

const color = (index: number) => `var(--series-${index + 1})`;
const MOST_QUEUES = 5;
const MOST_POINTS = 300;
/** A busy database is measured less often, and that is no gap. */
const SLOWEST_MEASUREMENT_MS = 30_000;
const SHORTEST_SPAN_MS = 60_000;

export function progressChart(samples: MediaSample[]): ChartData {
  const stride = Math.ceil(samples.length / MOST_POINTS);
  const points = samples
    .filter((_, index) => index % stride === 0 || index === samples.length - 1)
    .map(({ at, sent, received }) => ({
      at: Date.parse(at),
      values: [Number(sent), Number(received)],
      exact: [sent, received],
    }));
  return {
    series: [
      { name: 'Sent', color: color(5) },
      { name: 'Received', color: color(0), filled: true },
    ],
    points,
    from: points[0]?.at ?? 0,
    to: points.at(-1)?.at ?? 0,
  };
}

/** One point for each instant of any series, and a gap wherever nothing was measured for a while. */
function onOneAxis(history: QueueHistory, lines: Map<string, number>[]): Omit<ChartData, 'series'> {
  const instants = [...new Set(lines.flatMap((line) => [...line.keys()]))].sort();
  const longestStep = Math.max(history.stepSeconds * 2500, SLOWEST_MEASUREMENT_MS);
  const points: Point[] = [];
  for (const instant of instants) {
    const at = Date.parse(instant);
    const before = points.at(-1)?.at ?? at;
    if (at - before > longestStep) points.push({ at: before + 1, values: lines.map(() => null) });
    points.push({ at, values: lines.map((line) => line.get(instant) ?? null) });
  }
  // A bus that is younger than the span would leave most of the chart empty.
  const to = Date.parse(history.to);
  const first = Math.min(points[0]?.at ?? to, to - SHORTEST_SPAN_MS);
  return { points, from: Math.max(Date.parse(history.from), first), to };
}

/** Waiting and in flight, of the one queue that the history is about. */
export function queueChart(history: QueueHistory): ChartData {
  const points = history.series[0]?.points ?? [];
  return {
    series: [
      { name: 'Waiting', color: color(0), filled: true },
      { name: 'In flight', color: color(1) },
    ],
    ...onOneAxis(history, [
      new Map(points.map(({ at, waiting }) => [at, waiting])),
      new Map(points.map(({ at, inFlight }) => [at, inFlight])),
    ]),
  };
}

/** What waits in the deepest queues, with all the others as one line. */
export function queuesChart(history: QueueHistory): ChartData {
  const ranked = history.series
    .map((queue) => ({
      ...queue,
      peak: Math.max(0, ...queue.points.map(({ waiting }) => waiting)),
    }))
    .sort((a, b) => b.peak - a.peak || a.queue.localeCompare(b.queue));
  const named = Math.min(MOST_QUEUES, ranked.filter(({ peak }) => peak > 0).length);
  // By name, so that two queues do not swap colours as one overtakes the other.
  const deepest = ranked.slice(0, named).sort((a, b) => a.queue.localeCompare(b.queue));
  const groups = deepest.map(({ queue, points }) => ({ name: queue, points }));
  const rest = ranked.slice(named);
  if (rest.length > 0) {
    const many = named === 0 ? 'Every queue' : `${rest.length} others`;
    const name = rest.length === 1 ? rest[0]!.queue : many;
    groups.push({ name, points: rest.flatMap(({ points }) => points) });
  }
  const lines = groups.map(({ points }) => {
    const line = new Map<string, number>();
    for (const { at, waiting } of points) line.set(at, (line.get(at) ?? 0) + waiting);
    return line;
  });
  return {
    series: groups.map(({ name }, index) => ({ name, color: color(index), filled: true })),
    ...onOneAxis(history, lines),
  };
}

const TICK_SECONDS = [1, 2, 5, 15, 30, 60, 180, 300, 600, 900, 1800, 3600, 7200, 14_400, 43_200];

/** A few instants that are round in local time. */
export function timeTicks(from: number, to: number): { ticks: number[]; step: number } {
  const least = (to - from) / 6000;
  const step = (TICK_SECONDS.find((s) => s >= least) ?? Math.ceil(least / 172_800) * 86_400) * 1000;
  const zone = new Date(to).getTimezoneOffset() * 60_000;
  const ticks = [];
  for (let at = Math.ceil((from - zone) / step) * step + zone; at <= to; at += step) ticks.push(at);
  return { ticks, step };
}

/** Round values from zero to just above the highest point. */
export function valueTicks(points: Point[]): number[] {
  const highest = points.reduce((most, { values }) => Math.max(most, ...values.map(Number)), 1);
  const unit = 10 ** Math.max(0, Math.floor(Math.log10(highest / 5)));
  const step = [1, 2, 5, 10].map((times) => times * unit).find((size) => size * 5 >= highest)!;
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, index) => index * step);
}
