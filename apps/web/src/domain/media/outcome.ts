import type { Media, Stage } from '#contract';
import { formatElapsed, formatEstimate } from '../../format/time.js';

export function isFinished({ state }: Media): boolean {
  return state === 'complete' || state === 'complete-with-errors';
}

export function spanBetween(from: string | null, to: string | null): string | null {
  return from && to ? formatElapsed(Date.parse(to) - Date.parse(from)) : null;
}

/** From a stage's first report to its last. Null if it made only one, which measures nothing. */
export function stageSpan({ firstAt, lastAt }: Stage): string | null {
  return firstAt === lastAt ? null : spanBetween(firstAt, lastAt);
}

/** When a load will end, or the reason why nobody can say. */
export function timeLeftText(media: Media): string {
  // The time between passes is no work.
  if (isFinished(media) && media.pass > 1) return `${media.pass} passes`;
  if (isFinished(media)) return `took ${spanBetween(media.startedAt, media.finishedAt) ?? '?'}`;
  if (media.paused) return 'paused';
  if (media.stoppedBy) return 'stopping';
  if (media.state === 'stalled') return 'not moving';
  const { etaSeconds: seconds, etaIsPartial } = media;
  if (seconds === null) return media.discovering ? 'still finding work' : 'no estimate yet';
  return `${formatEstimate(seconds)}${etaIsPartial ? ', then more' : ' left'}`;
}
