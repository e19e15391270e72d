import { ClaimLostError, describeError, isOutage } from '#bus';

/**
 * Thrown by a handler when its message cannot be done for now and is not to blame. No try is counted,
 * and the load is stalled with this error's message until a later try gets further.
 */
export class BlockedError extends Error {}

/**
 * Thrown by a handler whose message needs other work of the load to be done first. The message is put
 * back for a moment, and no try is counted.
 */
export class NotYetError extends Error {}

/** The job's load is paused or stopping, so its message goes back as it was at its checkpoint. */
export class HaltedError extends ClaimLostError {
  override message = 'The load was paused or stopped, so this job ends at its checkpoint';
}

/** A disk that all messages share has no room, so the one in hand is not to blame. */
class SharedDiskFullError extends Error {}

function isOrStemsFrom(error: unknown, test: (error: unknown) => boolean): boolean {
  // Causes may form a ring.
  const seen = new Set<unknown>();
  for (let link = error; link !== undefined && !seen.has(link);) {
    if (test(link)) return true;
    seen.add(link);
    link = link instanceof Error ? link.cause : undefined;
  }
  return false;
}

export function isOutOfSpace(error: unknown): boolean {
  return isOrStemsFrom(
    error,
    (link) =>
      link instanceof Error && 'code' in link && (link.code === 'ENOSPC' || link.code === 'EDQUOT'),
  );
}

/** Runs work that writes to a disk which all messages share. If that is full, the kit waits for room. */
export async function onSharedDisk<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof BlockedError || !isOutOfSpace(error)) throw error;
    throw new SharedDiskFullError(describeError(error), { cause: error });
  }
}

/** A fault of the surroundings, which the message in hand is not to blame for. */
export function isBlameless(error: unknown): boolean {
  return isOrStemsFrom(
    error,
    (link) =>
      link instanceof ClaimLostError || link instanceof SharedDiskFullError || isOutage(link),
  );
}
