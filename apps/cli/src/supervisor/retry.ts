import { setTimeout as sleep } from 'node:timers/promises';

/** Waits twice as long after each failure, up to a limit. A stop cuts the wait short. */
export function backOff(failures: number, mostMs: number, signal: AbortSignal): Promise<void> {
  const delay = Math.min(100 * 2 ** failures, mostMs);
  return sleep(delay, undefined, { signal }).catch(() => {});
}

/** Tries until it works, or until a stop, which leaves it one last try. */
export async function retry(
  work: () => Promise<unknown>,
  signal: AbortSignal,
  onFailure: (error: unknown) => void,
): Promise<void> {
  for (let failures = 0; ; failures++) {
    try {
      await work();
      return;
    } catch (error) {
      onFailure(error);
      if (signal.aborted) return;
      await backOff(failures, 10_000, signal);
    }
  }
}
