import { applySurvey } from './backlog.js';
import { applyProof } from './completion.js';
import { hear } from './hear.js';
import type { Input, Notice } from './input.js';
import { mediaFor } from './media.js';
import { applyNotices } from './notices.js';
import type { Outcome, Turn } from './outcome.js';
import { applyHolds, enrol, place } from './processes.js';
import { review } from './review.js';
import { sceneOf } from './scene.js';
import { advanceClock, judgeSilence } from './silence.js';
import type { State } from './state.js';

/**
 * All of Les's decisions. It changes `state` in place, with no I/O and no clock of its own. If the
 * outcome cannot be saved, the state must be thrown away and read afresh.
 */
export function step(state: State, input: Input): Outcome {
  const turn: Turn = {
    state,
    media: new Set(),
    tallies: new Set(),
    processes: new Set(),
    forgotten: [],
    effects: [],
  };
  advanceClock(turn, input);
  if (input.site) state.site = input.site;
  if (input.survey) {
    applySurvey(state, input.survey);
    // Remembering a media that has no record saves looking for one at every survey.
    for (const queue of input.survey)
      for (const { mediaId } of queue.media) mediaFor(turn, mediaId);
    for (const process of state.processes.values())
      if (process.queue === null) place(state, process);
  }
  for (const worker of input.workers ?? []) enrol(turn, worker);

  // Work that was sent must reopen its load before anyone's report of that work is read.
  const isBooks = (notice: Notice): boolean => notice.type === 'books';
  applyNotices(turn, input.notices.filter(isBooks));
  hear(turn, input.messages, input.caughtUp);
  if (input.holds) applyHolds(turn, input.holds);
  applyNotices(
    turn,
    input.notices.filter((notice) => !isBooks(notice)),
  );
  if (input.holds && input.caughtUp) judgeSilence(turn);

  const scene = sceneOf(state);
  if (input.proof) applyProof(turn, input.proof, scene);
  review(turn, scene, input.caughtUp);
  return turn;
}
