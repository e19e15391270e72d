/** Whether a quiet media's counts can be used, and what they say. */
import { plural } from '#base';
import { wayFound, wayOf, WAYS, wayTold } from './counting.js';
import { openMessages } from './media.js';
import type { StepContext } from './outcome.js';
import { processKey } from './processes.js';
import type { Media, Process, State, Tally, Way } from './state.js';

/** More combinations of ways than this are not tried. */
const MOST_COMBINATIONS = 4096;

const IN_WORDS: Record<Way, string> = {
  total: 'running totals',
  delta: 'increments',
  restart: 'totals that start again',
  'from-new': 'totals that start again at each New',
  lifetime: 'totals over its whole life',
};

/** The processes that worked on a media and, as far as Les can tell, count nothing. */
export function withoutCounts(state: State, media: Media): (Process | undefined)[] {
  if (!media.uncounted?.length) return [];
  const counting = new Set([...media.tallies.values()].map(({ name }) => name.toLowerCase()));
  return media.uncounted
    .map((key) => state.processes.get(key))
    .filter((process) => {
      if (!process || wayOf(state, process) === 'none') return true;
      // One that died may only have had no time to count.
      const died = process.state !== 'busy' && !process.saidIdle;
      if (died || wayTold(state.settings, process.name) || wayFound(state, process.name))
        return false;
      return (
        !process.counting?.counted &&
        (process.name === '' || !counting.has(process.name.toLowerCase()))
      );
    });
}

/** Whether the verdict must rest on the queues alone. */
export function restsOnQueues(state: State, media: Media): boolean {
  if (media.unordered && openMessages(media) <= 0n) return true;
  if (media.sent === 0n && (media.foreign || media.received === 0n)) return true;
  const open = openMessages(media);
  // A loader that no message started receives nothing, so it cannot explain a deficit.
  const explains = (process?: Process): boolean =>
    open < 0n || process?.stage !== 1 || media.routeId !== null;
  const hadWork = (process?: Process): boolean =>
    media.queued?.some(({ queue }) => queue === process?.queue) ?? false;
  // If the books balance without one whose queue was never seen to hold work, it did nothing.
  return withoutCounts(state, media).some(open === 0n ? hadWork : explains);
}

/** Changes the way in which a tally is read, and the books with it. */
export function reread(context: StepContext, media: Media, tally: Tally, way: Way): void {
  const readings = (tally.readings = { ...tally.readings!, way });
  const [sent, received] = readings.values[way];
  const change = { sent: sent - tally.reportedSent, received: received - tally.reportedReceived };
  const process = context.state.processes.get(processKey(tally));
  tally.reportedSent = sent;
  tally.reportedReceived = received;
  for (const figure of ['sent', 'received'] as const) {
    // Some of what it reported may have been no work.
    const by = change[figure] < -tally[figure] ? -tally[figure] : change[figure];
    for (const books of [tally, media, ...(process ? [process] : [])]) books[figure] += by;
  }
  context.tallies.add(tally);
  context.media.add(media);
}

/** An ETL's tallies for one media, with the ways in which they may be read. */
interface Sender {
  name: string;
  tallies: Tally[];
  ways: Way[];
}

function sendersOf(state: State, media: Media): Sender[] {
  const byName = new Map<string, Tally[]>();
  for (const [key, tally] of media.tallies) {
    if (
      !tally.readings ||
      tally.sent + tally.received === 0n ||
      wayTold(state.settings, tally.name)
    )
      continue;
    const name = tally.name.toLowerCase() || key;
    byName.set(name, [...(byName.get(name) ?? []), tally]);
  }
  return [...byName.values()].map((tallies) => {
    const { name } = tallies[0]!;
    const inUse = tallies.map(({ readings }) => readings!.way);
    const isRefuted = inUse.some((way) => way !== 'total');
    const possible = [
      ...inUse,
      wayFound(state, name),
      ...tallies.flatMap(({ readings }) => readings!.suspects),
    ];
    return {
      name,
      tallies,
      ways: WAYS.filter((way) => possible.includes(way) && !(way === 'total' && isRefuted)),
    };
  });
}

/** By how much the open messages would rise, were a sender read in this way. */
function effectOf({ tallies }: Sender, way: Way): bigint {
  return tallies.reduce((sum, { readings, reportedSent, reportedReceived }) => {
    const [sent, received] = readings!.values[way];
    return sum + (sent - reportedSent) - (received - reportedReceived);
  }, 0n);
}

/** Each choice of a way for every sender, with the messages that it leaves open. Equal choices come once. */
function choicesOf(senders: Sender[], open: bigint): { ways: Way[]; open: bigint }[] {
  let choices = [{ ways: [] as Way[], open }];
  for (const sender of senders) {
    const effects = new Map(sender.ways.toReversed().map((way) => [effectOf(sender, way), way]));
    choices = choices
      .flatMap(({ ways, open }) =>
        [...effects]
          .reverse()
          .map(([effect, way]) => ({ ways: [...ways, way], open: open + effect })),
      )
      .slice(0, MOST_COMBINATIONS);
  }
  return choices;
}

/** Keeps a way that the books have borne out, if no other would have fitted as well. */
function remember(context: StepContext, sender: Sender, way: Way): void {
  const { state } = context;
  const found = wayFound(state, sender.name);
  const fitsToo = (other: Way): boolean =>
    other !== way && effectOf(sender, other) === effectOf(sender, way);
  // Running totals are only the default, but keeping them records that this ETL counts at all.
  if (way === 'total' ? found : sender.ways.some(fitsToo)) return;
  for (const tally of way === 'total' ? [] : sender.tallies) {
    const process = state.processes.get(processKey(tally));
    if (!process?.counting) continue;
    process.counting = { ...process.counting, way, confirmed: true };
    context.processes.add(process);
  }
  if (sender.name === '' || found === way) return;
  state.waysFound = { ...state.waysFound, [sender.name.toLowerCase()]: way };
  context.effects.push({ type: 'way-found' });
}

function cannotTell(senders: Sender[], ways: Way[], consequence: string): string | undefined {
  const guesses = senders.flatMap((sender, index) =>
    effectOf(sender, ways[index]!) === 0n
      ? []
      : `${sender.name || 'an ETL with no name'} reports ${IN_WORDS[ways[index]!]}`,
  );
  if (guesses.length === 0) return undefined;
  return `Les cannot tell how to read the counts. If ${guesses.join(' and ')}, ${consequence}. The setting countsByEtl settles it.`;
}

/**
 * Chooses among the ways that the reports leave possible, by which of them balances a quiet media's
 * books exactly. A way that nothing in the reports points to is never chosen, since a loss could
 * balance by chance: it is only suggested. Returns why Les cannot tell, if that is so.
 */
export function reconcile(context: StepContext, media: Media): string | undefined {
  const { state } = context;
  for (const [key, tally] of media.tallies) {
    const process = state.processes.get(key);
    const way = process ? wayOf(state, process) : wayTold(state.settings, tally.name);
    if (tally.readings && way && way !== 'none' && way !== tally.readings.way)
      reread(context, media, tally, way);
  }
  const senders = sendersOf(state, media);
  const open = openMessages(media);
  if (media.unordered && !restsOnQueues(state, media))
    return `Les cannot tell whether ${plural(open, 'message is', 'messages are')} missing. It read some reports out of order, and their figures depend on the order.`;
  if (senders.length === 0 || restsOnQueues(state, media)) return undefined;
  const choices = choicesOf(senders, open);
  const exact = choices.find((choice) => choice.open === 0n);
  if (exact) {
    for (const [index, sender] of senders.entries()) {
      const way = exact.ways[index]!;
      remember(context, sender, way);
      if (open !== 0n) for (const tally of sender.tallies) reread(context, media, tally, way);
    }
    return undefined;
  }
  if (open === 0n) return undefined;
  if (open < 0n) {
    const short = choices.find((choice) => choice.open > 0n);
    return (
      short &&
      cannotTell(senders, short.ways, `${plural(short.open, 'message is', 'messages are')} missing`)
    );
  }
  const fit = choicesOf(
    senders.map((sender) => ({ ...sender, ways: WAYS })),
    open,
  ).find((choice) => choice.open === 0n);
  return (
    fit &&
    cannotTell(
      senders,
      fit.ways,
      `the books balance; otherwise ${plural(open, 'message is', 'messages are')} missing`,
    )
  );
}

/** An ETL that received less than was seen waiting for it, which another's surplus would hide. */
export function findShortfall(
  state: State,
  media: Media,
): { name: string; queue: string; peak: number; received: bigint } | undefined {
  if (media.unordered || media.stoppedInPass !== undefined) return undefined;
  if (!media.foreign || media.deadLetters + media.lost + media.problems > 0 || media.doubted)
    return undefined;
  const { registry } = state.site;
  const queueOf = (tally: Tally): string | undefined =>
    state.processes.get(processKey(tally))?.queue ??
    registry.find(({ name }) => name.toLowerCase() === tally.name.toLowerCase())?.queue;
  const uncounted = withoutCounts(state, media).map((process) => process?.queue ?? null);
  const tallies = [...media.tallies.values()];
  const placed = new Set([...state.processes.values()].map(({ queue }) => queue));
  for (const { queue, peak } of media.queued ?? []) {
    const etl = registry.find((entry) => entry.queue === queue);
    const own = tallies.filter((tally) => queueOf(tally) === queue);
    const isKnown = etl !== undefined && (own.length > 0 || placed.has(queue));
    if (uncounted.includes(queue) || (uncounted.includes(null) && (!etl || own.length === 0)))
      continue;
    // An ETL that Les cannot place may report under any name.
    const theirs = isKnown ? own : tallies.filter((tally) => !etl || queueOf(tally) === undefined);
    const received = theirs.reduce((sum, tally) => sum + tally.reportedReceived, 0n);
    if (received < peak) return { name: etl?.name ?? 'The ETLs', queue, peak, received };
  }
  return undefined;
}
