import { formatBytes } from '#base';

export interface ExpandLimits {
  /** The most files that a child may lie within. A .tar.gz is two. The default is 10. */
  expandDepth: number;
  /** How many times its own size an outermost file may expand to. The default is 1,100. */
  expandRatio: number;
  /** The default is 65,536. */
  expandMebibytes: number;
}

/**
 * Deflate packs at most 1,032 to 1, which an empty disk reaches. To pass this ratio an archive
 * must nest or overlap its members, as a bomb does.
 */
export function limitsOf({
  expandDepth = 10,
  expandRatio = 1100,
  expandMebibytes = 65_536,
}: Partial<ExpandLimits>): ExpandLimits {
  return { expandDepth, expandRatio, expandMebibytes };
}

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
    const byRatio = Math.max(ALWAYS_ALLOWED_BYTES, outermostSize * limits.expandRatio);
    this.limit = Math.min(limits.expandMebibytes * 2 ** 20, byRatio);
  }

  /** Throws unless so many more bytes would fit. */
  check(bytes: number): void {
    if (this.used + bytes <= this.limit) return;
    const { expandMebibytes: mebibytes, expandRatio: ratio } = this.limits;
    throw new OverLimitError(
      this.limit === mebibytes * 2 ** 20
        ? `it passes the size limit of ${formatBytes(this.limit)} (the setting expandMebibytes)`
        : `it passes the ratio limit of ${ratio} times the outermost archive's size (the setting expandRatio)`,
    );
  }

  spend(bytes: number): void {
    this.used += bytes;
    this.check(0);
  }
}
