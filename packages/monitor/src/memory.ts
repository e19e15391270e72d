import { NIL_GUID } from '#codec';
import { concernsMedia } from './apply-status.js';
import type { Input } from './input.js';
import { isUnfinished } from './media.js';
import { processKey } from './processes.js';
import type { State } from './state.js';

const KEEP_FINISHED_MS = 60_000;

/**
 * What an input mentions that the state lacks. Before the step, the caller restores those media that
 * it has stored, and looks for those ETL ids among the kit's workers.
 */
export function unknownIdsIn(state: State, input: Input): { mediaIds: string[]; etlIds: string[] } {
  const mediaIds = new Set<string>();
  const etlIds = new Set<string>();
  for (const { message } of input.messages) {
    if (message.signal === 'dump' || message.signal.startsWith('verbose')) continue;
    const process = state.processes.get(processKey(message));
    if (!process) etlIds.add(message.etlId);
    if (message.mediaId !== NIL_GUID) mediaIds.add(message.mediaId);
    else if (concernsMedia(message, process))
      process?.runs.forEach((run) => mediaIds.add(run.mediaId));
  }
  for (const notice of input.notices) {
    if (notice.type !== 'exit') mediaIds.add(notice.mediaId);
    else if (!state.processes.has(processKey(notice))) etlIds.add(notice.etlId);
  }
  for (const hold of input.holds ?? [])
    if (!state.processes.has(processKey(hold))) etlIds.add(hold.etlId);
  for (const queue of input.survey ?? [])
    for (const { mediaId } of queue.media) mediaIds.add(mediaId);
  return { mediaIds: [...mediaIds].filter((id) => !state.media.has(id)), etlIds: [...etlIds] };
}

/** Drops media that are over and done with. Call it only once they have been stored. */
export function evict(state: State): void {
  for (const media of state.media.values()) {
    if (isUnfinished(media) || state.clock - media.touchedClock < KEEP_FINISHED_MS) continue;
    if (![...state.queues.values()].some((queue) => queue.depthOf.has(media.id)))
      state.media.delete(media.id);
  }
}
