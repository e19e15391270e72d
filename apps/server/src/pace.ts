const RESTS_AFTER_MS = 5000;

/**
 * Lets the node's loops slow down while the bus is still, and hurries them all at the first sign of
 * life. Only the leader rests, since only the leader would see that sign.
 */
export class Pace {
  private stirredAt = performance.now();
  private readonly sleepers = new Set<() => void>();

  constructor(private readonly node: { leader: boolean }) {}

  get resting(): boolean {
    return this.node.leader && performance.now() - this.stirredAt > RESTS_AFTER_MS;
  }

  stir(): void {
    this.stirredAt = performance.now();
    for (const wake of this.sleepers) wake();
  }

  /** Waits for `ms`. At rest it waits for `restingMs` instead, or until something stirs. */
  pause(ms: number, restingMs: number, signal: AbortSignal): Promise<void> {
    const drawnOut = this.resting && restingMs > ms;
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        this.sleepers.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, signal.aborted ? 0 : drawnOut ? restingMs : ms);
      signal.addEventListener('abort', wake);
      if (drawnOut) this.sleepers.add(wake);
    });
  }

  /** As `repeat`, with these pauses. */
  async repeat(
    [ms, restingMs]: [number, number],
    signal: AbortSignal,
    work: () => Promise<unknown>,
    onError: (error: unknown) => void,
  ): Promise<void> {
    while (!signal.aborted) {
      await work().catch(onError);
      await this.pause(ms, restingMs, signal);
    }
  }
}
