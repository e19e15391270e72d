interface Mark {
  /** The database's time, in milliseconds. */
  at: number;
  /** No transaction with this id or a higher one had ended by then. */
  nextXid: number;
}

/** Marks are thinned until the gap between two is this share of their age. */
const PRECISION = 0.02;
/** A row from a longer gap, as after an outage, has no age that is worth giving. */
const WIDEST_GAP = { ms: 30_000, share: 0.1 };

/**
 * Rows have no timestamp, so a row's age is told from the id of the transaction that wrote it. Those
 * ids mean nothing after a restore, so the marks live only in the leader's memory.
 */
export class RowAges {
  private marks: Mark[] = [];

  mark(latest: Mark): void {
    const last = this.marks.at(-1);
    if (last && (latest.nextXid < last.nextXid || latest.at < last.at)) this.marks = [];
    const kept: Mark[] = [];
    for (const mark of [...this.marks, latest]) {
      const before = kept.at(-2);
      if (before && mark.at - before.at < (latest.at - mark.at) * PRECISION) kept.pop();
      kept.push(mark);
    }
    this.marks = kept;
  }

  /** As of the latest mark, and never too long. Null for a row that was written while nobody watched. */
  secondsSince(xid: number): number | null {
    const index = this.marks.findLastIndex(({ nextXid }) => nextXid <= xid);
    if (index < 0) return null;
    const after = this.marks[index + 1];
    if (!after) return 0;
    const ageMs = this.marks.at(-1)!.at - after.at;
    const gapMs = after.at - this.marks[index]!.at;
    if (gapMs > Math.max(WIDEST_GAP.ms, ageMs * WIDEST_GAP.share)) return null;
    return Math.floor(ageMs / 1000);
  }
}
