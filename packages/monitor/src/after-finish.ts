import type { Media, Process, State, Tally } from './state.js';

// Once a load has been announced, a report from another maker's ETL may be about type 42 or
// maintenance. Taking that for work would announce the load again, without end.

const hasWorked = (tally?: Tally): boolean => !!tally && tally.sent + tally.received > 0n;

/** Whether a process that names a finished media may be doing no work on it. */
export function mayBeAfterFinish(
  { site, settings }: State,
  process: Process,
  media: Media,
  tally?: Tally,
): boolean {
  if (process.kit || !media.announced) return false;
  if (process.queue !== null) return site.completionQueues.includes(process.queue);
  // The other monitor may have started a later stage. Maintenance belongs to none.
  if (settings.observing) return process.stage === 0 && !hasWorked(tally);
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
  const isRouted42 =
    process.queue !== null && !process.kit && state.site.completionQueues.includes(process.queue);
  if (!isRouted42 && !mayBeAfterFinish(state, process, media, tally)) return 0n;
  if (process.queue === null && !hasWorked(tally)) return received;
  // It takes files as well, and its ETL can have had only the type 42 messages that went out.
  const siblings = [...media.tallies.values()].filter(({ name }) => name === tally.name);
  const taken = siblings.reduce((sum, each) => sum + each.reportedReceived - each.received, 0n);
  const allowed = BigInt(media.announcements ?? media.pass) - taken;
  return allowed <= 0n ? 0n : received < allowed ? received : allowed;
}
