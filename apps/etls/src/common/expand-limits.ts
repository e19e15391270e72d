export interface ExpandLimits {
  /** The most archives that a file may lie within. A .tar.gz is two. */
  depth: number;
  /** How many times its own size an outermost archive may expand to. */
  ratio: number;
  mebibytes: number;
}

/**
 * Deflate packs at most 1,032 to 1, which an empty disk reaches. To pass this ratio an archive
 * must nest or overlap its members, as a bomb does.
 */
export const DEFAULT_EXPAND_LIMITS: ExpandLimits = { depth: 10, ratio: 1100, mebibytes: 65_536 };
