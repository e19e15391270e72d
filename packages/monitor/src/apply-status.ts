import { NIL_GUID, type StatusMessage } from '#codec';
import { mayBeAfterFinish, receivedAfterFinish } from './after-finish.js';
import type { OrderedStatus } from './input.js';
import { endQuiet, isFinished, mediaFor, open, workAppeared } from './media.js';
import { compareOrder, markMedia, mediaAt } from './order.js';
import { addToTimeline, type StepContext } from './outcome.js';
import { doesNoWork, heardFrom, place, processFor, processKey } from './processes.js';
import type { Media, Process, Tally } from './state.js';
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

function rise(reported: bigint, highest: bigint, adds: boolean): bigint {
  if (adds) return reported;
  return reported > highest ? reported - highest : 0n;
}

/** Takes a message's counts into the books. */
function count(
  context: StepContext,
  process: Process,
  key: string,
  media: Media,
  message: StatusMessage,
): void {
  const { state } = context;
  const known = media.tallies.get(key);
  const adds = state.settings.counts === 'delta' && !process.kit;
  const sent = rise(message.sent, known?.reportedSent ?? 0n, adds);
  const reported = rise(message.received, known?.reportedReceived ?? 0n, adds);
  if (sent === 0n && reported === 0n) return;

  const tally = known ?? newTally(media, key, process, state.now);
  const received =
    sent > 0n ? reported : reported - receivedAfterFinish(state, process, media, tally, reported);
  tally.reportedSent += sent;
  tally.reportedReceived += reported;
  tally.name = process.name;
  tally.stage = process.stage;
  tally.lastAt = state.now;
  context.tallies.add(tally);
  if (doesNoWork(state, process) || sent + received === 0n) return;

  tally.sent += sent;
  tally.received += received;
  process.sent += sent;
  process.received += received;
  media.sent += sent;
  media.received += received;
  media.foreign ||= !process.kit;
  // A report of no stage that only finishes messages may well be the linear stage's own.
  workAppeared(context, media, process.stage || (sent > 0n ? 0 : media.linearStage));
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

function applyToProcess(
  context: StepContext,
  { message, order }: OrderedStatus,
  caughtUp: boolean,
): void {
  const { state } = context;
  const key = processKey(message);
  const process = processFor(context, message, key);
  const isNewest = compareOrder(order, process.newest) >= 0;

  if (message.stage !== 0 && compareOrder(order, process.stageOrder) >= 0) {
    process.stage = message.stage;
    process.stageOrder = order;
  }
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
    heardFrom(context, process);
  }
  context.processes.add(process);

  const mediaId = namesMedia ? message.mediaId : mediaAt(process.runs, order);
  if (!mediaId || !concernsMedia(message, process)) return;
  const media = mediaFor(context, mediaId);
  if (media.state === 'deleted') return;
  count(context, process, key, media, message);
  if (doesNoWork(state, process)) return;
  if (media.state === 'unseen') open(context, media);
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
