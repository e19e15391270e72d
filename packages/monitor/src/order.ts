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
const MAX_RUNS_IN_BACKLOG = 128;

/** Joins neighbours that name one media, among the runs up to `end`. */
function join(runs: MediaRun[], end: number): void {
  for (let index = end; index > 0; index--) {
    const before = runs[index - 1]!;
    if (before.mediaId === runs[index]!.mediaId) before.to = runs.splice(index, 1)[0]!.to;
  }
}

/**
 * Records that a message named a media. It may be older than others already recorded. Unless every
 * older message has been read, runs are kept apart, since another media may yet come between them.
 */
export function markMedia(
  runs: MediaRun[],
  mediaId: string,
  order: Order,
  olderAreRead: boolean,
): void {
  const index = runs.findLastIndex((run) => compareOrder(run.from, order) <= 0);
  const before = runs[index];
  const added = [{ mediaId, from: order, to: order }];
  if (before && compareOrder(order, before.to) < 0) {
    added.push({ mediaId: before.mediaId, from: before.to, to: before.to });
    before.to = before.from;
  }
  runs.splice(index + 1, 0, ...added);
  if (olderAreRead) join(runs, index + 1);
  else if (runs.length > MAX_RUNS_IN_BACKLOG) join(runs, runs.length - 1);
  const most = olderAreRead && order === runs.at(-1)!.to ? MAX_RUNS : MAX_RUNS_IN_BACKLOG;
  if (runs.length > most) runs.splice(0, runs.length - most);
}

/** The runs as they are worth storing: joined, and only the latest. */
export function joinedRuns(runs: MediaRun[]): MediaRun[] {
  const joined: MediaRun[] = [];
  for (const run of runs) {
    const last = joined.at(-1);
    if (last?.mediaId === run.mediaId) last.to = run.to;
    else joined.push({ ...run });
  }
  return joined.slice(-MAX_RUNS);
}

/** The media that a process was on when it wrote a message that names none. */
export function mediaAt(runs: MediaRun[], order: Order): string | undefined {
  return runs.findLast((run) => compareOrder(run.from, order) <= 0)?.mediaId;
}
