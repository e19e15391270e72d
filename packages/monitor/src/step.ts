import { applyStatus } from './apply-status.js';
import { applyAudit } from './audit.js';
import { applySurvey, noteDepths } from './backlog.js';
import { applyProof } from './completion.js';
import type { Input, Notice } from './input.js';
import { isUnfinished, mediaFor, open } from './media.js';
import { applyNotices, giveUpOnStopped } from './notices.js';
import type { Outcome, StepContext } from './outcome.js';
import { groupProcesses } from './process-groups.js';
import { applyHolds, enrol, place } from './processes.js';
import { review } from './review.js';
import { advanceClock, judgeSilence } from './silence.js';
import type { State } from './state.js';

/** A media with work in a queue is a load, whether or not anyone has said so. */
function applyDepths(context: StepContext): void {
  const { state } = context;
  for (const { depthOf } of state.queues.values()) {
    for (const mediaId of depthOf.keys()) {
      const media = mediaFor(context, mediaId);
      if (media.state === 'unseen') open(context, media);
    }
  }
  for (const media of state.media.values())
    if (isUnfinished(media) && noteDepths(state, media) && media.byQueues) context.media.add(media);
}

/**
 * All of Les's decisions. It changes `state` in place, with no I/O and no clock of its own. If the
 * outcome cannot be saved, the state must be thrown away and read afresh.
 */
export function step(state: State, input: Input): Outcome {
  const context: StepContext = {
    state,
    busyPlaces: new Map(),
    readUpTo: state.caughtUpAt,
    media: new Set(),
    tallies: new Set(),
    processes: new Set(),
    forgotten: [],
    effects: [],
  };
  advanceClock(context, input);
  if (input.site) state.site = input.site;
  if (input.survey) {
    applySurvey(state, input.survey);
    for (const process of state.processes.values())
      if (process.queue === null) place(state, process);
  }
  for (const worker of input.workers ?? []) enrol(context, worker);

  // Work that was sent must reopen its load before anyone's report of that work is read.
  const isBooks = (notice: Notice): boolean => notice.type === 'books';
  applyNotices(context, input.notices.filter(isBooks));
  applyStatus(context, input.messages, input.caughtUp);
  if (input.holds) applyHolds(context, input.holds);
  applyNotices(
    context,
    input.notices.filter((notice) => !isBooks(notice)),
  );
  if (input.survey) applyDepths(context);
  if (input.holds && input.caughtUp) judgeSilence(context);
  giveUpOnStopped(context);

  const groups = groupProcesses(state);
  for (const audit of input.audits ?? []) applyAudit(context, audit);
  if (input.proof) applyProof(context, input.proof, groups);
  review(context, groups, input.caughtUp);
  return context;
}
