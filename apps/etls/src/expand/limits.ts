/** The most archives that a file may lie within. A .tar.gz is two. */
export const MAX_DEPTH = 10;

const MAX_RATIO = 200;
/** Small archives of repetitive text pass any ratio honestly. */
const ALWAYS_ALLOWED_BYTES = 64 * 2 ** 20;
const MAX_BYTES = 64 * 2 ** 30;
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
    outermostSize: number,
    public used: number,
  ) {
    this.limit = Math.min(MAX_BYTES, Math.max(ALWAYS_ALLOWED_BYTES, outermostSize * MAX_RATIO));
  }

  /** Throws unless so many more bytes would fit. */
  check(bytes: number): void {
    if (this.used + bytes <= this.limit) return;
    throw new OverLimitError(
      this.limit === MAX_BYTES
        ? `it passes the size limit of ${MAX_BYTES / 2 ** 30} GiB`
        : `it passes the ratio limit of ${MAX_RATIO} times the outermost archive's size`,
    );
  }

  spend(bytes: number): void {
    this.used += bytes;
    this.check(0);
  }
}
