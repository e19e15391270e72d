import type { ExpandLimits } from '../common/expand-limits.js';

/** Small archives of repetitive text pass any ratio honestly. */
const ALWAYS_ALLOWED_BYTES = 64 * 2 ** 20;
/** What an entry counts for besides its contents, so that countless empty ones are limited too. */
export const ENTRY_BYTES = 512;

export class OverLimitError extends Error {}

/**
 * How much an outermost archive may expand to. All the archives nested in it share one more such
 * allowance, since a limit on each alone would multiply with every level.
 */
export class Allowance {
  private readonly limit: number;

  constructor(
    private readonly limits: ExpandLimits,
    outermostSize: number,
    public used: number,
  ) {
    const byRatio = Math.max(ALWAYS_ALLOWED_BYTES, outermostSize * limits.ratio);
    this.limit = Math.min(limits.mebibytes * 2 ** 20, byRatio);
  }

  /** Throws unless so many more bytes would fit. */
  check(bytes: number): void {
    if (this.used + bytes <= this.limit) return;
    const { mebibytes, ratio } = this.limits;
    throw new OverLimitError(
      this.limit === mebibytes * 2 ** 20
        ? `it passes the size limit of ${mebibytes} MiB (the setting expandMebibytes)`
        : `it passes the ratio limit of ${ratio} times the outermost archive's size (the setting expandRatio)`,
    );
  }

  spend(bytes: number): void {
    this.used += bytes;
    this.check(0);
  }
}
