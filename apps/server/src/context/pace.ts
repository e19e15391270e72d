import { pause, WakeSignal } from '#base';

const RESTS_AFTER_MS = 5000;

/**
 * Lets the node's loops slow down while the bus is still, and hurries them all at the first sign of
 * life. Only the leader rests, since only the leader would see that sign.
 */
export class Pace {
  private activeAt = performance.now();
  private readonly activity = new WakeSignal();

  constructor(private readonly node: { leader: boolean }) {}

  get resting(): boolean {
    return this.node.leader && performance.now() - this.activeAt > RESTS_AFTER_MS;
  }

  markActive(): void {
    this.activeAt = performance.now();
    this.activity.wake();
  }

  /** Waits for `ms`. At rest it waits for `restingMs` instead, or until `markActive` is called. */
  pause(ms: number, restingMs: number, signal: AbortSignal): Promise<void> {
    if (this.resting && restingMs > ms) return this.activity.listen()(restingMs, signal);
    return pause(ms, signal);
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
