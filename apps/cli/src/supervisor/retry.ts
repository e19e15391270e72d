import { backOffMs, pause } from '#base';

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
      await pause(backOffMs(failures, 100, 10_000), signal);
    }
  }
}
