import type { Media, Process, State, Tally } from './state.js';

// Once a load has been announced, a report from another maker's ETL may be about type 42 or
// maintenance. Taking that for work would announce the load again, without end.

const hasWorked = (tally?: Tally): boolean => !!tally && tally.sent + tally.received > 0n;

/** Whether a process that names a finished media may be doing no work on it. */
export function mayBeAfterFinish(
  { site }: State,
  process: Process,
  media: Media,
  tally?: Tally,
): boolean {
  if (process.kit || !media.announced) return false;
  if (process.queue !== null) return site.completionQueues.includes(process.queue);
  // One that has sent work and never received any is a loader, which serves no queue.
  if (hasWorked(tally)) return tally!.received > 0n && site.completionQueues.length > 0;
  return site.completionQueues.length > 0 || process.stage === 0 || process.stage > media.stage;
}

/** How many of the messages that a process has just reported as received were not work. */
export function receivedAfterFinish(
  state: State,
  process: Process,
  media: Media,
  tally: Tally,
  received: bigint,
): bigint {
  if (!mayBeAfterFinish(state, process, media, tally)) return 0n;
  if (process.queue === null && !hasWorked(tally)) return received;
  // It takes files as well, and can have had only one type 42 for each pass.
  const allowed = BigInt(media.pass) - (tally.reportedReceived - tally.received);
  return allowed <= 0n ? 0n : received < allowed ? received : allowed;
}
