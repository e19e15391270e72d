/** A message that has not failed for this long has ended, or another process has it. */
const RECENT_MS = 15_000;
const MAX_REMEMBERED = 1000;

/** Tells a full disk from a message that never fits, by what becomes of the other messages. */
export class SpaceFailures {
  private successes = 0;
  /** By row id, the latest failure last. */
  private readonly failing = new Map<string, { successes: number; at: number; reason: string }>();

  succeeded(id: string): void {
    this.successes++;
    this.failing.delete(id);
  }

  /** Records that a message found no room. Returns whether the message itself is to blame. */
  failed(id: string, reason: string): boolean {
    const successes = this.failing.get(id)?.successes ?? this.successes;
    this.failing.delete(id);
    this.failing.set(id, { successes, at: performance.now(), reason });
    if (this.failing.size > MAX_REMEMBERED) this.failing.delete(this.failing.keys().next().value!);
    return successes < this.successes || this.trouble === null;
  }

  /** The reason, while several messages find no room and none has succeeded since they began to. */
  get trouble(): string | null {
    const since = performance.now() - RECENT_MS;
    const unexplained = [...this.failing.values()].filter(
      ({ successes, at }) => successes === this.successes && at > since,
    );
    return unexplained.length > 1 ? unexplained.at(-1)!.reason : null;
  }
}
