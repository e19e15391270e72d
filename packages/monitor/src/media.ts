import { NO_ESTIMATE } from './estimate.js';
import { addToTimeline, type StepContext } from './outcome.js';
import { processKey } from './processes.js';
import type { Media, MediaRecord, Tally } from './state.js';

export function restoreMedia(record: MediaRecord, tallies: Tally[], clock: number): Media {
  return {
    tallies: new Map(tallies.map((tally) => [processKey(tally), tally])),
    revision: 0,
    touchedClock: clock,
    quiet: null,
    provedClock: -Infinity,
    provedWork: [],
    queuedClock: new Map(),
    samples: [],
    explainedClock: -Infinity,
    ...record,
  };
}

export function newRecord(id: string, now: number): MediaRecord {
  return {
    id,
    state: 'unseen',
    routeId: null,
    sent: 0n,
    received: 0n,
    deadLetters: 0,
    lost: 0,
    problems: 0,
    writtenOff: 0n,
    foreign: false,
    pass: 1,
    stage: 0,
    linearStage: 0,
    restarts: 0,
    announced: false,
    finishingBy: null,
    pausedBy: null,
    stoppedBy: null,
    doubted: false,
    uncounted: [],
    unordered: false,
    queued: [],
    byQueues: false,
    heldUntilClock: 0,
    announcements: 0,
    erasing: false,
    gaps: 0,
    grounds: null,
    startedAt: now,
    finishedAt: null,
    stalledClock: null,
    diagnosis: null,
    bottleneck: null,
    estimate: NO_ESTIMATE,
  };
}

export function mediaFor({ state }: StepContext, id: string): Media {
  let media = state.media.get(id);
  if (!media)
    state.media.set(id, (media = restoreMedia(newRecord(id, state.now), [], state.clock)));
  return media;
}

export function isUnfinished({ state }: MediaRecord): boolean {
  return state === 'loading' || state === 'stalled';
}

export function isFinished({ state }: MediaRecord): boolean {
  return state === 'complete' || state === 'complete-with-errors';
}

/** Messages that were sent and have not ended in any way. Negative when more ended than were sent. */
export function openMessages(media: MediaRecord): bigint {
  return media.sent - media.received - BigInt(media.deadLetters + media.lost) - media.writtenOff;
}

/** A stop is made good only by a later pass, and only if each file was then checked off. */
function isCutShort({ stoppedInPass, pass, grounds, writtenOff }: MediaRecord): boolean {
  if (stoppedInPass === undefined) return false;
  return pass === stoppedInPass || grounds?.basis !== 'receipts' || writtenOff > 0n;
}

export function outcomeOf(media: MediaRecord): 'complete' | 'complete-with-errors' {
  const flawed = media.doubted || media.deadLetters > 0 || media.lost > 0 || media.problems > 0;
  return flawed || media.gaps || isCutShort(media) ? 'complete-with-errors' : 'complete';
}

/** How many of its messages the queues were seen to hold, and how many they still hold. */
export function queuedInAll({ queued = [] }: Pick<MediaRecord, 'queued'>): {
  seen: number;
  left: number;
} {
  return {
    seen: queued.reduce((sum, { seen }) => sum + seen, 0),
    left: queued.reduce((sum, { left }) => sum + left, 0),
  };
}

export function percentOf(media: MediaRecord): number {
  if (isFinished(media)) return 100;
  if (media.byQueues) {
    const { seen, left } = queuedInAll(media);
    return seen === 0 ? 0 : Math.min(Math.floor(((seen - left) * 1000) / seen) / 10, 99.9);
  }
  return media.sent === 0n ? 0 : Math.min(Number((media.received * 1000n) / media.sent) / 10, 99.9);
}

/** Something happened to it, so any quiet spell is over. */
export function endQuiet(context: StepContext, media: Media): void {
  media.revision++;
  media.quiet = null;
  media.touchedClock = context.state.clock;
}

/** Makes it a load in progress, whether it is new or had finished. */
export function open(context: StepContext, media: Media): void {
  if (isUnfinished(media)) return;
  if (media.state === 'unseen') {
    media.startedAt = context.state.now;
    addToTimeline(context, media.id, 'started', 'The load started.');
  }
  // Only a load that reopens at once may be going round through a handler of type 42.
  const { now, settings, site } = context.state;
  const atOnce = now - (media.finishedAt ?? 0) < settings.etlTimeoutMs;
  if (!atOnce || site.completionQueues.length === 0) media.restarts = 0;
  media.state = 'loading';
  media.finishedAt = null;
  media.grounds = null;
  media.stoppedBy = null;
  endQuiet(context, media);
  context.media.add(media);
}

/**
 * There is work at a stage (0 if unknown). If later stages have already had their turn they have not
 * seen it, so a new pass begins.
 */
export function workAppeared(context: StepContext, media: Media, stage: number): void {
  open(context, media);
  endQuiet(context, media);
  context.media.add(media);
  if (!media.announced && stage >= media.linearStage) return;
  media.pass++;
  media.restarts++;
  media.stage = stage;
  media.linearStage = 0;
  media.announced = false;
  addToTimeline(context, media.id, 'reopened', `New work arrived, so pass ${media.pass} began.`);
}
