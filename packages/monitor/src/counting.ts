/** Reads the counts of ETLs that are not on the kit, whose meaning the message format leaves open. */
import type { StatusMessage } from '#codec';
import type { OrderedStatus, Settings } from './input.js';
import type { Counting, Pair, Process, Readings, State, Tally, Way } from './state.js';

const ZERO: Pair = [0n, 0n];
export const WAYS: Way[] = ['total', 'lifetime', 'from-new', 'restart', 'delta'];
const AFTER_A_FALL: Way[] = ['from-new', 'restart', 'delta'];

const YEAR_MS = 365 * 86_400_000;
/** Units in a millisecond, and the epoch: Unix time in four units, Windows FILETIME, .NET ticks. */
// prettier-ignore
const CLOCKS = [[0.001, 0], [1, 0], [1e3, 0], [1e6, 0], [1e4, -11_644_473_600_000], [1e4, -62_135_596_800_000]] as const;

function isTime(value: bigint, now: number): boolean {
  if (value < 1_000_000_000n) return false;
  return CLOCKS.some(
    ([units, epoch]) => Math.abs(Number(value) / units + epoch - now) < 5 * YEAR_MS,
  );
}

const byName = <T>(table: Record<string, T> | undefined, name: string): T | undefined =>
  table && Object.hasOwn(table, name.toLowerCase()) ? table[name.toLowerCase()] : undefined;

/** The way that a setting gives an ETL, unless that is left to Les. */
export function wayTold({ counts, countsByEtl }: Settings, name: string): Way | 'none' | undefined {
  const told = byName(countsByEtl, name) ?? counts;
  return told === 'auto' ? undefined : told;
}

export const wayFound = (state: State, name: string): Way | undefined =>
  byName(state.waysFound, name);

export function wayOf(state: State, { kit, name, counting }: Process): Way | 'none' {
  if (kit) return 'total';
  return wayTold(state.settings, name) ?? counting?.way ?? wayFound(state, name) ?? 'total';
}

export const dependsOnOrder = (way: unknown): boolean =>
  way === 'lifetime' || way === 'restart' || way === 'from-new';

/** A fold keeps only the highest counts and their sums, which is too little for the other ways. */
export function mayFold(state: State): boolean {
  const { counts, countsByEtl = {} } = state.settings;
  const ways = [
    counts,
    ...Object.values(countsByEtl),
    ...Object.values(state.waysFound ?? {}),
  ] as unknown[];
  for (const { counting, state: phase } of state.processes.values())
    if (phase !== 'gone') ways.push(counting?.way);
  return !ways.some(dependsOnOrder);
}

const each = (make: (field: 0 | 1) => bigint): Pair => [make(0), make(1)];
const greater = (a: bigint, b: bigint): bigint => (a > b ? a : b);
/** What a counter has gained, if a lower figure means that it started again. */
const gain = (now: bigint, before: bigint): bigint => (now >= before ? now - before : now);

/** The counts in a message, or zeros if it has none that can be used. It notes what they show of their sender. */
export function countsIn(
  state: State,
  process: Process,
  message: StatusMessage,
  isNewest: boolean,
): Pair {
  const { sent, received } = message;
  if (process.kit) return [sent, received];
  if (sent === 0n && received === 0n) return ZERO;
  const counting = (process.counting ??= { reports: 0, falls: 0 });
  if (isNewest) counting.latest = [`${sent}`, `${received}`];
  // A real count would have had to pass through smaller ones first.
  if (!counting.counted && (isTime(sent, state.now) || isTime(received, state.now))) {
    if (!wayTold(state.settings, process.name))
      Object.assign(counting, { way: 'none', times: true });
  }
  if (counting.way === 'none' && !counting.times) counting.way = undefined;
  if (wayOf(state, process) === 'none') return ZERO;
  counting.counted = true;
  return [sent, received];
}

function newReadings({ reportedSent, reportedReceived }: Tally): Readings {
  const sofar: Pair = [reportedSent, reportedReceived];
  const values = Object.fromEntries(WAYS.map((way) => [way, sofar])) as Readings['values'];
  return { values, way: 'total', suspects: [], last: sofar, sinceNew: sofar };
}

/** Running totals never fall. One small fall may be two reports that overtook each other, and decides nothing. */
function noteFall(counting: Counting, readings: Readings, counts: Pair): void {
  const field = ([0, 1] as const).find((f) => counts[f] > 0n && counts[f] < readings.last[f]);
  if (field === undefined) return;
  counting.falls++;
  readings.suspects = AFTER_A_FALL;
  if (counting.confirmed || counting.way === 'delta') return;
  if (readings.sinceNew[field] === 0n) counting.way = 'from-new';
  else if (counting.falls >= 2 && counting.falls * 4 >= counting.reports) counting.way = 'delta';
  else if (counts[field] * 2n <= readings.last[field]) counting.way = 'restart';
}

/** What a total over the process's life has gained. A New for a further media says where that media starts. */
function lifetimeGain(
  counting: Counting,
  readings: Readings,
  counts: Pair,
  how: { opens: boolean; inOrder: boolean },
): Pair {
  const highest = counting.highest ? each((f) => BigInt(counting.highest![f])) : ZERO;
  const fell = each((f) => (how.inOrder && counts[f] > 0n && counts[f] < highest[f] ? 1n : 0n));
  const next = each((f) => (fell[f] ? counts[f] : greater(counts[f], highest[f])));
  counting.highest = [`${next[0]}`, `${next[1]}`];
  if (fell[0] + fell[1] > 0n && counting.way === 'lifetime' && !counting.confirmed)
    counting.way = undefined;
  if (!how.opens) return each((f) => gain(next[f], highest[f]));
  // A New may count the one message that was just taken.
  if (how.inOrder && counts[0] + counts[1] > 1n) {
    readings.suspects = ['lifetime'];
    if (counts[0] === highest[0] && counts[1] === highest[1]) counting.way ??= 'lifetime';
  }
  return ZERO;
}

/**
 * Adds a message to a tally under every way of counting. Only a message that is known to come after
 * the others (`isNewest`) can show that a count fell.
 */
export function read(
  process: Process,
  tally: Tally,
  { message, sums }: OrderedStatus,
  counts: Pair,
  isNewest: boolean,
): void {
  const counting = (process.counting ??= { reports: 0, falls: 0 });
  const isFirst = !tally.readings && tally.reportedSent + tally.reportedReceived === 0n;
  // The saved copy shares the old one, so it is replaced and not changed.
  const readings = (tally.readings = { ...(tally.readings ?? newReadings(tally)) });
  const { signal } = message;
  const { values, last } = readings;
  // A heartbeat's figures may lag behind the reports.
  const inOrder = isNewest && !sums && (signal === 'progress' || signal === 'new');
  if (inOrder && signal === 'new') readings.sinceNew = ZERO;
  if (inOrder && signal === 'progress') counting.reports++;
  const lifetime = lifetimeGain(counting, readings, counts, {
    opens: isFirst && signal === 'new',
    inOrder,
  });
  if (inOrder) noteFall(counting, readings, counts);

  const { sinceNew } = readings;
  const isTaken = (f: 0 | 1): boolean => counts[f] > 0n && (inOrder || counts[f] > last[f]);
  const total = each((f) => greater(values.total[f], counts[f]));
  readings.values = {
    total,
    delta: each((f) => values.delta[f] + (sums ?? counts)[f]),
    restart: each((f) => values.restart[f] + (isTaken(f) ? gain(counts[f], last[f]) : 0n)),
    'from-new': each(
      (f) => values['from-new'][f] + (isTaken(f) ? gain(counts[f], sinceNew[f]) : 0n),
    ),
    lifetime: each((f) => values.lifetime[f] + lifetime[f]),
  };
  readings.last = each((f) => (isTaken(f) ? counts[f] : last[f]));
  readings.sinceNew = each((f) => (isTaken(f) ? counts[f] : sinceNew[f]));
}
