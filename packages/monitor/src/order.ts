/** Where a message stands among those of its sender. Compared part by part. */
export type Order = readonly [number, number, number];

export const BEFORE_ALL: Order = [0, 0, 0];

export function compareOrder(a: Order, b: Order): number {
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
}

/** A stretch of a process's messages that all named one media. */
export interface MediaRun {
  mediaId: string;
  from: Order;
  to: Order;
}

const MAX_RUNS = 16;

/** Records that a message named a media. It may be older than others already recorded. */
export function markMedia(runs: MediaRun[], mediaId: string, order: Order): void {
  const index = runs.findLastIndex((run) => compareOrder(run.from, order) <= 0);
  const before = runs[index];
  const inside = before !== undefined && compareOrder(order, before.to) < 0;
  if (before?.mediaId === mediaId) {
    if (!inside) before.to = order;
    return;
  }
  const added = [{ mediaId, from: order, to: order }];
  if (inside) {
    added.push({ mediaId: before.mediaId, from: before.to, to: before.to });
    before.to = before.from;
  }
  runs.splice(index + 1, 0, ...added);
  if (runs.length > MAX_RUNS) runs.splice(0, runs.length - MAX_RUNS);
}

/** The media that a process was on when it wrote a message that names none. */
export function mediaAt(runs: MediaRun[], order: Order): string | undefined {
  return runs.findLast((run) => compareOrder(run.from, order) <= 0)?.mediaId;
}
