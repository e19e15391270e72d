/** Sleeps, but no longer than until the signal aborts. It never throws. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new WakeSignal().listen()(ms, signal);
}

/** Runs `work` with a pause after each run, so that runs never overlap, until the signal aborts. */
export async function repeat(
  everyMs: number,
  signal: AbortSignal,
  work: () => Promise<unknown>,
  onError: (error: unknown) => void,
): Promise<void> {
  while (!signal.aborted) {
    await work().catch(onError);
    await pause(everyMs, signal);
  }
}

/** How long to wait after so many failures: `firstMs` after none, doubled for each, up to `mostMs`. */
export function backOffMs(failures: number, firstMs: number, mostMs: number): number {
  return Math.min(firstMs * 2 ** failures, mostMs);
}

/** Cuts short the sleep of everyone who waits for the same thing. */
export class WakeSignal {
  private wakes = 0;
  private readonly sleepers = new Set<() => void>();

  wake(): void {
    this.wakes++;
    for (const sleeper of this.sleepers) sleeper();
  }

  /**
   * Call it before looking for work, and call what it returns if there was none. A wake that falls
   * between the two ends the sleep at once.
   */
  listen(): (ms: number, signal?: AbortSignal) => Promise<void> {
    const wakesBefore = this.wakes;
    return (ms, signal) =>
      new Promise((resolve) => {
        if (this.wakes !== wakesBefore || signal?.aborted) return resolve();
        const end = (): void => {
          clearTimeout(timer);
          signal?.removeEventListener('abort', end);
          this.sleepers.delete(end);
          resolve();
        };
        const timer = setTimeout(end, Math.max(ms, 0));
        signal?.addEventListener('abort', end);
        this.sleepers.add(end);
      });
  }
}
