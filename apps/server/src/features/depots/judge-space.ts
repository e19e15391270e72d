import type { DepotFolder } from '#contract';
import type { Disk } from './disk.js';

export type Sample = Disk & { at: number };

/** How far back samples are kept. */
export const PACE_WINDOW_MS = 10 * 60_000;
/** A shorter burst of writing says little about the next hour. */
const LEAST_WINDOW_MS = 2 * 60_000;
const HOUR_SECONDS = 3600;
const DEFAULT_LOW = { share: 0.05, mostBytes: 50e9 };

function secondsUntilFull(first: Sample, last: Sample): number | null {
  const [ms, used] = [last.at - first.at, first.freeBytes - last.freeBytes];
  if (ms < LEAST_WINDOW_MS || used <= 0) return null;
  const seconds = Math.round(((last.freeBytes / used) * ms) / 1000);
  return seconds <= 24 * HOUR_SECONDS ? seconds : null;
}

/** Samples come oldest first. Space that was low must get clear of the mark, so that its alert does not flap. */
export function judgeSpace(
  samples: Sample[],
  wasLow: boolean,
  mark?: number,
): NonNullable<DepotFolder['space']> {
  const last = samples.at(-1)!;
  const { freeBytes, totalBytes } = last;
  const lowBytes =
    mark ?? Math.min(Math.round(totalBytes * DEFAULT_LOW.share), DEFAULT_LOW.mostBytes);
  const fullInSeconds = secondsUntilFull(samples[0]!, last);
  const low =
    freeBytes < lowBytes * (wasLow ? 1.1 : 1) ||
    (fullInSeconds ?? Infinity) < HOUR_SECONDS * (wasLow ? 2 : 1);
  return { freeBytes, totalBytes, lowBytes, fullInSeconds, low };
}
