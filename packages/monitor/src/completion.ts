import { plural } from '#base';
import { passesAudit } from './audit.js';
import { findShortfall, reconcile, restsOnQueues, withoutCounts } from './books.js';
import { NO_ESTIMATE } from './estimate.js';
import type { Proof, ProofRequest, RegisteredEtl } from './input.js';
import {
  endQuiet,
  isFinished,
  isUnfinished,
  newRecord,
  open,
  openMessages,
  outcomeOf,
  workAppeared,
} from './media.js';
import { addToTimeline, type StepContext } from './outcome.js';
import { groupProcesses, type ProcessGroups } from './process-groups.js';
import { beginStage, endStage } from './stage-times.js';
import { UNKNOWN_SITE, type Media, type State } from './state.js';
import { mayHaveMissedWork, noteUnreadable } from './unreadable.js';

/** A linear stage or a handler of type 42 that feeds an earlier stage would start passes for ever. */
const MAX_RESTARTS = 25;
const PROOF_INTERVAL_MS = 200;
const STALLED_PROOF_INTERVAL_MS = 1000;

export function laterLinearEtls({ site }: State, media: Media): RegisteredEtl[] {
  return site.registry.filter(
    (etl) =>
      etl.mode === 'linear' &&
      etl.stage > media.linearStage &&
      (media.routeId === null ? !etl.ownLoadsOnly : etl.routeId === media.routeId),
  );
}

/** Whether moving on would only set off yet another pass. */
export function isLooping(state: State, media: Media): boolean {
  if (media.restarts < MAX_RESTARTS || media.announced) return false;
  return state.site.completionQueues.length > 0 || laterLinearEtls(state, media).length > 0;
}

export function linearStagesLeft(state: State, media: Media): number[] {
  return [...new Set(laterLinearEtls(state, media).map((etl) => etl.stage))];
}

function startStage(context: StepContext, media: Media, etls: RegisteredEtl[]): void {
  const stage = Math.min(...etls.map((etl) => etl.stage));
  const together = etls.filter((etl) => etl.stage === stage);
  const queues = [...new Set(together.map((etl) => etl.queue))];
  media.linearStage = stage;
  beginStage(context.state, media);
  media.stage = Math.max(media.stage, stage);
  media.sent += BigInt(queues.length);
  // The pace of the stages before says nothing about this one.
  media.samples = [];
  media.estimate = NO_ESTIMATE;
  const { id: mediaId, pass, routeId } = media;
  context.effects.push({ type: 'start-stage', mediaId, stage, pass, queues, routeId });
  addToTimeline(
    context,
    mediaId,
    'stage-started',
    `Stage ${stage} started: ${together.map((etl) => etl.name).join(', ')}.`,
  );
}

/** Puts on record what finishing anyway leaves undone. */
function writeOff(context: StepContext, media: Media, by: string, skipped: RegisteredEtl[]): void {
  const missing = restsOnQueues(context.state, media) ? 0n : openMessages(media);
  const deed = media.stoppedBy ? 'stopped' : 'finished';
  const omission = { type: 'omission', mediaId: media.id } as const;
  if (missing > 0n) {
    media.writtenOff += missing;
    const reason = `${plural(missing, 'message')} had not been accounted for when ${by} ${deed} the load.`;
    context.effects.push({ ...omission, kind: 'lost', count: Number(missing), etl: null, reason });
  }
  const unread = media.unreadable?.queue ?? media.hidden?.[0];
  if (unread !== undefined) {
    const reason = `The queue “${unread}” could not be used when ${by} ${deed} the load, and may hold work of it.`;
    context.effects.push({ ...omission, kind: 'problem', count: 1, etl: null, reason });
  }
  for (const { name, stage } of skipped) {
    const reason = `Stage ${stage} had not run when ${by} ${deed} the load.`;
    context.effects.push({
      ...omission,
      kind: 'problem',
      count: 1,
      etl: name,
      reason,
      pass: media.pass,
    });
  }
}

function groundOnQueues(context: StepContext, media: Media): void {
  const text =
    'No queue holds work and every ETL has been done with it for a whole timeout. The counts could not be used, so a lost message would not show.';
  media.grounds = { basis: 'queues', text };
  for (const process of withoutCounts(context.state, media)) {
    if (!process || process.counting?.counted) continue;
    process.counting = { reports: 0, falls: 0, ...process.counting, way: 'none' };
    context.processes.add(process);
  }
}

/** Whether nothing in the counts stands against moving on. */
export function isAccountedFor(state: State, media: Media): boolean {
  if (media.unclear !== undefined || findShortfall(state, media)) return false;
  return openMessages(media) <= 0n || restsOnQueues(state, media);
}

/**
 * How long a media must have been quiet. Without counts, or with more received than anyone has yet
 * reported as sent, work may be in the hands of a process that Les has not heard from.
 */
export function quietNeededMs(state: State, media: Media): number {
  const { settleMs, etlTimeoutMs } = state.settings;
  const isWeak = restsOnQueues(state, media) || (media.foreign && openMessages(media) < 0n);
  return isWeak && media.finishingBy === null ? Math.max(settleMs, etlTimeoutMs) : settleMs;
}

function finish(context: StepContext, media: Media): void {
  const { id: mediaId, routeId } = media;
  media.byQueues = restsOnQueues(context.state, media);
  if (media.byQueues) groundOnQueues(context, media);
  const state = outcomeOf(media);
  Object.assign(media, {
    state,
    finishedAt: context.state.now,
    finishingBy: null,
    stalledClock: null,
    diagnosis: null,
    bottleneck: null,
    estimate: NO_ESTIMATE,
    samples: [],
  } satisfies Partial<Media>);
  media.queuedClock.clear();
  const surplus = -openMessages(media);
  if (surplus > 0n && !media.foreign) {
    const text = `The ETLs finished ${plural(surplus, 'message')} more than were counted as sent: someone put work on a queue without reporting it, or this is a bug in Les.`;
    addToTimeline(context, mediaId, 'overdrawn', text);
  }
  addToTimeline(
    context,
    mediaId,
    'finished',
    state === 'complete' ? 'The load is complete.' : 'The load finished with errors.',
  );
  if (media.announced) return;
  media.announced = true;
  media.announcements = (media.announcements ?? 0) + 1;
  context.effects.push(
    { type: 'announce', mediaId, routeId },
    { type: 'finished', mediaId, state },
  );
}

/** The media has been quiet for the settle time. It moves on if its books balance. */
function advance(context: StepContext, media: Media): void {
  const later = media.announced ? [] : laterLinearEtls(context.state, media);
  if (media.finishingBy !== null) {
    if (!passesAudit(context.state, media)) return;
    writeOff(context, media, media.finishingBy, later);
    finish(context, media);
  } else if (
    !isAccountedFor(context.state, media) ||
    isLooping(context.state, media) ||
    context.state.clock < (media.heldUntilClock ?? 0)
  ) {
    return;
  } else if (later.length > 0) {
    endStage(context, media);
    startStage(context, media, later);
  } else {
    endStage(context, media);
    if (!passesAudit(context.state, media)) return;
    finish(context, media);
  }
  endQuiet(context, media);
  context.media.add(media);
}

function foundWork(context: StepContext, media: Media, queues: string[]): void {
  media.quiet = null;
  if (media.state === 'deleted') {
    Object.assign(media, newRecord(media.id, context.state.now));
    addToTimeline(
      context,
      media.id,
      'revived',
      'New work arrived for a media that had been deleted.',
    );
    return open(context, media);
  }
  const stages = context.state.site.registry
    .filter((etl) => queues.includes(etl.queue))
    .map((etl) => etl.stage);
  const stage = Math.min(media.linearStage, ...stages);
  if (media.announced || stage < media.linearStage) workAppeared(context, media, stage);
}

/**
 * Rule: a load moves on only when snapshots at least the settle time apart each found no work and
 * nothing unread, nothing happened to it in between, and no process is, or died while, working on it.
 */
export function applyProof(context: StepContext, proof: Proof, groups: ProcessGroups): void {
  const { state } = context;
  // Without the registry a linear stage would be skipped, and revisions start afresh with each leader.
  if (state.site === UNKNOWN_SITE || proof.at < state.resumedAt) return;
  const unreadEtls = new Set(proof.unreadEtls);
  const unread = new Set(proof.unreadMedia);
  for (const { etlId, runs, kit } of state.processes.values()) {
    if (!kit && unreadEtls.has(etlId)) for (const run of runs) unread.add(run.mediaId);
  }
  const workOf = new Map(proof.requests.map(({ mediaId }) => [mediaId, [] as string[]]));
  for (const { mediaId, queue } of proof.work) workOf.get(mediaId)?.push(queue);

  for (const { mediaId, revision } of proof.requests) {
    const media = state.media.get(mediaId);
    // What is unread may be nothing, such as an Idle. If it is something, it will end the quiet itself.
    if (media?.revision !== revision || unread.has(mediaId) || media.pausedBy) continue;
    media.provedClock = state.clock;
    media.provedWork = workOf.get(mediaId) ?? [];
    media.hidden = proof.hidden;
    noteUnreadable(state, media, proof);
    if (media.provedWork.length > 0) {
      foundWork(context, media, media.provedWork);
    } else if (mayHaveMissedWork(media)) {
      media.quiet = null;
    } else if (isUnfinished(media) && !groups.working.has(mediaId) && !groups.dead.has(mediaId)) {
      media.quiet ??= { at: proof.at, clock: state.clock };
      const quietMs = proof.at - media.quiet.at;
      if (quietMs >= state.settings.settleMs) media.unclear = reconcile(context, media);
      if (quietMs >= quietNeededMs(state, media)) advance(context, media);
    } else {
      media.quiet = null;
    }
  }
}

/** The media for which a snapshot of the bus is due. Ask between steps, once the last is saved. */
export function proofsWanted(state: State): ProofRequest[] {
  const groups = groupProcesses(state);
  const queued = new Set([...state.queues.values()].flatMap((queue) => [...queue.depthOf.keys()]));
  const wanted = (media: Media): boolean => {
    const interval = media.state === 'stalled' ? STALLED_PROOF_INTERVAL_MS : PROOF_INTERVAL_MS;
    if (media.pausedBy || state.clock - media.provedClock < interval) return false;
    // The survey may be stale, so only a proof may reopen a finished load.
    if (isFinished(media) || (media.state === 'deleted' && !media.erasing))
      return queued.has(media.id) && media.provedClock <= state.surveyClock;
    if (!isUnfinished(media) || groups.working.has(media.id) || groups.dead.has(media.id))
      return false;
    return !queued.has(media.id) || openMessages(media) <= 0n || media.quiet !== null;
  };
  return [...state.media.values()]
    .filter(wanted)
    .map(({ id, revision }) => ({ mediaId: id, revision }));
}
