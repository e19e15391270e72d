/** Says when long work should commit: often enough to keep transactions short and later stages fed. */
export class CheckpointPace {
  private weight = 0;
  private since = performance.now();

  constructor(private readonly maxWeight: number) {}

  /** Adds work done. After a yes, the count starts afresh. */
  isDue(weight = 1): boolean {
    if (this.weight === 0) this.since = performance.now();
    this.weight += weight;
    if (this.weight < this.maxWeight && performance.now() - this.since < 1000) return false;
    this.weight = 0;
    return true;
  }
}
