import { NIL_GUID, type StatusMessage } from '#codec';
import { mayBeAfterFinish, receivedAfterFinish } from './after-finish.js';
import { reread } from './books.js';
import { countsIn, dependsOnOrder, read, wayOf } from './counting.js';
import type { OrderedStatus } from './input.js';
import { endQuiet, isFinished, mediaFor, open, workAppeared } from './media.js';
import { compareOrder, markMedia, mediaAt } from './order.js';
import { addToTimeline, type StepContext } from './outcome.js';
import {
  doesNoWork,
  heardFrom,
  lastSignOfWork,
  noteFeeding,
  place,
  processFor,
  processKey,
  timeoutOf,
} from './processes.js';
import type { Media, Pair, Process, Tally, Way } from './state.js';
import { processName } from './wording.js';

function newTally(media: Media, key: string, { etlId, pid }: Process, now: number): Tally {
  const tally = {
    mediaId: media.id,
    etlId,
    pid,
    name: '',
    stage: 0,
    reportedSent: 0n,
    reportedReceived: 0n,
    sent: 0n,
    received: 0n,
    firstAt: now,
    lastAt: now,
  };
  media.tallies.set(key, tally);
  return tally;
}

const MOST_UNCOUNTED = 200;
const MOST_PLACES = 8;

const pageOf = (place: number): number => Math.floor(place / 0x10000);

/** Takes a message's counts into the books. Returns whether they changed anything. */
function count(
  context: StepContext,
  process: Process,
  media: Media,
  status: OrderedStatus,
  { counts, isNewest }: { counts: Pair; isNewest: boolean },
): boolean {
  const { state } = context;
  const key = processKey(process);
  const known = media.tallies.get(key);
  // A New with no counts still says where totals may start again.
  const marksStart = known?.readings && status.message.signal === 'new';
  if (counts[0] === 0n && counts[1] === 0n && !marksStart) return false;

  const tally = known ?? newTally(media, key, process, state.now);
  const way = wayOf(state, process);
  let [total, totalReceived] = counts;
  if (!process.kit && way !== 'none') {
    read(process, tally, status, counts, isNewest);
    const chosen = wayOf(state, process) as Way;
    [total, totalReceived] = tally.readings!.values[chosen];
    if (total < tally.reportedSent || totalReceived < tally.reportedReceived)
      reread(context, media, tally, chosen);
    tally.readings!.way = chosen;
    context.tallies.add(tally);
  }
  const sent = total > tally.reportedSent ? total - tally.reportedSent : 0n;
  const reported =
    totalReceived > tally.reportedReceived ? totalReceived - tally.reportedReceived : 0n;
  tally.name = process.name;
  tally.stage = process.stage;
  if (sent === 0n && reported === 0n) return false;

  const isWork = !doesNoWork(state, process, media);
  const received =
    sent > 0n ? reported : reported - receivedAfterFinish(state, process, media, tally, reported);
  tally.reportedSent += sent;
  tally.reportedReceived += reported;
  tally.lastAt = state.now;
  context.tallies.add(tally);
  if (!isWork || sent + received === 0n) return true;

  tally.sent += sent;
  tally.received += received;
  process.sent += sent;
  process.received += received;
  media.sent += sent;
  media.received += received;
  media.foreign ||= !process.kit;
  // A report of no stage that only finishes messages may well be the linear stage's own.
  workAppeared(context, media, process.stage || (sent > 0n ? 0 : media.linearStage));
  return true;
}

/** Keeps track of who works on a media without counting. */
function noteUncounted(context: StepContext, process: Process, key: string, media: Media): void {
  const { uncounted = [] } = media;
  const counts = process.counting?.counted && wayOf(context.state, process) !== 'none';
  if (
    counts === true
      ? !uncounted.includes(key)
      : uncounted.includes(key) || uncounted.length >= MOST_UNCOUNTED
  )
    return;
  media.uncounted = counts ? uncounted.filter((other) => other !== key) : [...uncounted, key];
  context.media.add(media);
}

/**
 * Whether a message was written out of the order that its transaction gives it, as happens beside an
 * open transaction or around a savepoint. It is then not known whether its sender is idle.
 */
function isOutOfOrder(
  context: StepContext,
  process: Process,
  { message, order }: OrderedStatus,
): boolean {
  const isIdle = message.signal === 'idle';
  if (process.kit || isIdle === process.saidIdle || process.newest[0] === 0) return false;
  const { newest, heardAt } = process;
  if (compareOrder(order, newest) < 0) return heardAt <= (context.readUpTo ?? -Infinity);
  // Within one page and one batch, rows lie in the order in which they were really written.
  const places = context.busyPlaces.get(process) ?? [];
  return isIdle && places.some((place) => place > order[2] && pageOf(place) === pageOf(order[2]));
}

/** A late report's gain has been booked to a later one, which may have been about another media. */
function distrustCounts(context: StepContext, process: Process): void {
  for (const { mediaId } of process.runs) {
    const media = context.state.media.get(mediaId);
    if (!media || isFinished(media) || media.unordered) continue;
    media.unordered = true;
    context.media.add(media);
  }
}

/** A process says that it is working on a media. */
function markWorking(context: StepContext, process: Process, key: string, media: Media): void {
  if (mayBeAfterFinish(context.state, process, media, media.tallies.get(key))) return;
  // The kit's work stays in its queue until it is done, and that is what holds the load.
  if (!process.kit && process.state === 'busy') {
    if (isFinished(media))
      addToTimeline(context, media.id, 'reopened', `${processName(process)} took it up again.`);
    open(context, media);
    endQuiet(context, media);
  }
}

function applyToProcess(context: StepContext, status: OrderedStatus, caughtUp: boolean): void {
  const { state } = context;
  const { message, order } = status;
  const key = processKey(message);
  const process = processFor(context, message, key);
  const isNewest = compareOrder(order, process.newest) >= 0;

  const outOfOrder = isOutOfOrder(context, process, status);
  if (!process.kit && (message.signal === 'new' || message.signal === 'ping')) {
    const places = context.busyPlaces.get(process) ?? [];
    context.busyPlaces.set(process, [...places.slice(-MOST_PLACES), order[2]]);
  }
  const before = lastSignOfWork(process);
  const latest = process.counting?.latest?.join() ?? '0,0';

  if (message.stage !== 0 && compareOrder(order, process.stageOrder) >= 0) {
    process.stage = message.stage;
    process.stageOrder = order;
  }
  const wasReporting = process.name === message.name ? process.runs.at(-1)?.mediaId : undefined;
  const isNamed = message.signal === 'progress' && message.name !== '' && !process.kit;
  if (isNamed && message.name !== process.name && (isNewest || process.name === '')) {
    process.name = message.name;
    place(state, process);
  }
  const namesMedia = message.mediaId !== NIL_GUID;
  if (namesMedia) markMedia(process.runs, message.mediaId, order, caughtUp || process.kit);
  if (isNewest) {
    process.newest = order;
    process.saidIdle = message.signal === 'idle';
    process.repeating = undefined;
    if (process.saidIdle) process.feeding = undefined;
    heardFrom(context, process);
  } else if (outOfOrder && message.signal === 'idle') {
    process.saidIdle = true;
    heardFrom(context, process);
  }
  const counts = countsIn(state, process, message, isNewest);
  context.processes.add(process);

  const mediaId = namesMedia ? message.mediaId : mediaAt(process.runs, order);
  const doubted = outOfOrder && state.media.get(mediaId ?? '');
  if (doubted) {
    doubted.heldUntilClock = state.clock + timeoutOf(state, process);
    context.media.add(doubted);
  }
  if (!mediaId || !concernsMedia(message, process)) return;
  const media = mediaFor(context, mediaId);
  if (media.state === 'deleted') return;
  const hasCounted = count(context, process, media, status, { counts, isNewest });
  if (!isNewest && counts[0] + counts[1] > 0n && dependsOnOrder(wayOf(state, process)))
    distrustCounts(context, process);
  if (doesNoWork(state, process, media)) return;
  if (media.state === 'unseen') open(context, media);
  if (!process.kit) {
    const isBusy =
      message.signal !== 'idle' && !mayBeAfterFinish(state, process, media, media.tallies.get(key));
    if (isBusy || hasCounted) noteUncounted(context, process, key, media);
    const isSame =
      counts[0] + counts[1] > 0n ||
      (latest === `${message.sent},${message.received}` && wasReporting === mediaId);
    if (isNewest && message.signal === 'progress' && !hasCounted && isSame && !status.sums) {
      process.repeating = before;
      return;
    }
    // Counts may not show the new work: there are none, or they start again at the same figure.
    if (isBusy && message.signal === 'new' && (!media.announced || media.uncounted?.includes(key)))
      workAppeared(context, media, process.stage || media.linearStage);
    if (isNewest && isBusy) noteFeeding(state, process, mediaId);
  }
  // A late message can be what tells which media a newer Ping was about.
  if (process.runs.at(-1)?.mediaId === mediaId) markWorking(context, process, key, media);
  if (!media.announced && process.stage > media.stage) {
    media.stage = process.stage;
    context.media.add(media);
  }
}

/** False for the heartbeats that say nothing of any load. */
export function concernsMedia(message: StatusMessage, process: Process | undefined): boolean {
  if (message.mediaId !== NIL_GUID || message.sent > 0n || message.received > 0n) return true;
  return message.signal !== 'idle' && !process?.kit;
}

/** Applies a batch of status messages in the order in which they were written. */
export function applyStatus(
  context: StepContext,
  messages: OrderedStatus[],
  caughtUp: boolean,
): void {
  const { state } = context;
  for (const status of messages.toSorted((a, b) => compareOrder(a.order, b.order))) {
    const { signal } = status.message;
    if (signal === 'dump') {
      context.effects.push({ type: 'dump' });
    } else if (signal !== 'verbose-on' && signal !== 'verbose-off') {
      applyToProcess(context, status, caughtUp);
    } else if (compareOrder(status.order, state.verboseOrder) >= 0) {
      state.verbose = signal === 'verbose-on';
      state.verboseOrder = status.order;
    }
  }
}
