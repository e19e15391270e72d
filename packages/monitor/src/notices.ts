import { laterLinearEtls } from './completion.js';
import { applyHalt, isStopping } from './halts.js';
import type { Notice } from './input.js';
import {
  endQuiet,
  isFinished,
  isUnfinished,
  mediaFor,
  open,
  outcomeOf,
  workAppeared,
} from './media.js';
import { addToTimeline, type StepContext } from './outcome.js';
import { mediaHeldBy, processFor, setPhase } from './processes.js';
import { timeOut } from './silence.js';
import type { Media } from './state.js';
import { processName } from './wording.js';

type Of<Type> = Extract<Notice, { type: Type }>;

/** Makes a linear stage the next to start, unless earlier ones are still to come. */
function rerunStage(
  context: StepContext,
  media: Media,
  rerun: { queue: string; stage: number },
): void {
  const { queue, stage } = rerun;
  const applies = laterLinearEtls(context.state, { ...media, linearStage: stage - 1 }).some(
    (etl) => etl.queue === queue,
  );
  if (applies) {
    const linearStage = Math.min(media.linearStage, stage - 1);
    media.restarts = 0;
    workAppeared(context, media, stage - 1);
    media.linearStage = linearStage;
    return;
  }
  media.problems++;
  const reason = `Stage ${stage} could not run again: no linear ETL on the queue “${queue}” takes this load.`;
  context.effects.push({
    type: 'omission',
    mediaId: media.id,
    kind: 'problem',
    count: 1,
    etl: null,
    reason,
  });
}

function book(context: StepContext, media: Media, notice: Of<'books'>): void {
  const { sent = 0, deadLetters = 0, lost = 0, problems = 0 } = notice;
  media.sent += BigInt(sent);
  media.deadLetters += deadLetters;
  media.lost += lost;
  media.problems += problems;
  if (notice.rerun) rerunStage(context, media, notice.rerun);
  // A dead letter that leaves without being lost or withdrawn has gone back to its queue.
  if (sent > 0 || deadLetters + lost < sent) {
    // Work from outside the pipeline is no sign of a loop.
    media.restarts = 0;
    workAppeared(context, media, 0);
  } else if (isFinished(media)) {
    // An unreadable status message that is retried may be set aside again, so the load must be proved afresh.
    if (problems < 0) open(context, media);
    else media.state = outcomeOf(media);
  }
}

function exit(context: StepContext, notice: Of<'exit'>): void {
  // Its messages may still be unread, and must not bring it back to life.
  const process = processFor(context, notice);
  process.exited = true;
  context.processes.add(process);
  if (process.state === 'timed-out') return;
  if (notice.crashed) timeOut(context, process, 'died');
  else setPhase(context, process, 'gone');
}

/**
 * Stops waiting for the processes that timed out on a media. Unless a process's own queue got its
 * rows back, whatever it had left to do is unknown, and the load can no longer be called clean.
 */
function stopWaitingFor(context: StepContext, media: Media, released: string[]): void {
  const { state } = context;
  for (const process of state.processes.values()) {
    const held = process.state === 'timed-out' ? mediaHeldBy(state, process) : [];
    if (!held.includes(media.id) || !isUnfinished(media)) continue;
    setPhase(context, process, 'gone');
    // A loader that fed several media by turns leaves each of them in doubt.
    for (const each of held.flatMap((id) => state.media.get(id) ?? [])) {
      const gotRowsBack =
        each === media && process.queue !== null && released.includes(process.queue);
      if (gotRowsBack || !isUnfinished(each)) continue;
      each.doubted = true;
      context.media.add(each);
      context.effects.push({
        type: 'omission',
        mediaId: each.id,
        kind: 'problem',
        count: 1,
        etl: process.name || null,
        reason: `${processName(process)} timed out, and what it had left to do is not known.`,
      });
    }
  }
}

/** A stopped load must end with no further word from a person, whenever a process times out on it. */
export function giveUpOnStopped(context: StepContext): void {
  for (const media of context.state.media.values())
    if (isStopping(media)) stopWaitingFor(context, media, []);
}

function applyToMedia(
  context: StepContext,
  media: Media,
  notice: Exclude<Notice, { type: 'exit' }>,
): void {
  switch (notice.type) {
    case 'books':
      return book(context, media, notice);
    case 'load':
      media.routeId = notice.routeId;
      return open(context, media);
    case 'reopen':
      // The new pass begins with its first message, so that no linear stage starts ahead of that.
      return open(context, media);
    case 'released':
      media.restarts = 0;
      if (notice.queues.length > 0) stopWaitingFor(context, media, notice.queues);
      return;
    case 'pause':
    case 'resume':
    case 'stop':
      return applyHalt(context, media, notice);
    case 'finish':
      if (!isUnfinished(media) || isStopping(media)) return;
      stopWaitingFor(context, media, []);
      media.finishingBy = notice.by;
      media.doubted = true;
      return addToTimeline(
        context,
        media.id,
        'finished-anyway',
        `${notice.by} chose to finish the load anyway.`,
      );
    case 'deleted':
      media.state = 'deleted';
      media.erasing = notice.erasing ?? false;
      media.diagnosis = null;
      media.pausedBy = null;
      for (const tally of media.tallies.values()) context.tallies.delete(tally);
      return media.tallies.clear();
  }
}

export function applyNotices(context: StepContext, notices: Notice[]): void {
  for (const notice of notices) {
    if (notice.type === 'exit') {
      exit(context, notice);
      continue;
    }
    const media = mediaFor(context, notice.mediaId);
    if (media.state === 'deleted' && notice.type !== 'deleted') continue;
    applyToMedia(context, media, notice);
    endQuiet(context, media);
    context.media.add(media);
  }
}
