import type { Proof } from './input.js';
import type { Diagnosis, Media, State } from './state.js';

/** Even a load that is being ended by hand waits this long, since most locks soon go. */
const ENDING_PATIENCE_MS = 5000;

export function noteUnreadable({ clock }: State, media: Media, proof: Proof): void {
  const found = proof.unreadable?.find(({ mediaId = media.id }) => mediaId === media.id);
  const sinceClock = media.unreadable?.sinceClock ?? clock;
  media.unreadable = found && { queue: found.queue, reason: found.reason, sinceClock };
}

/** For how long every proof has had a queue that it could not read. */
export function unreadableMs({ unreadable, provedClock }: Media): number {
  return unreadable ? provedClock - unreadable.sinceClock : -Infinity;
}

/** Whether the last proof must not count as quiet, since work may lie where it could not look. */
export function mayHaveMissedWork(media: Media): boolean {
  if (media.finishingBy === null) return Boolean(media.unreadable ?? media.hidden?.length);
  return media.unreadable !== undefined && unreadableMs(media) < ENDING_PATIENCE_MS;
}

export function unreadableDiagnosis(
  { unreadable }: Media,
  action: Diagnosis['action'],
): Diagnosis | undefined {
  if (!unreadable) return undefined;
  const { queue, reason } = unreadable;
  const text = `Les cannot use the queue “${queue}”, so it cannot tell whether work is left. ${reason}`;
  return { code: 'queue-unreadable', text, action, queue };
}
