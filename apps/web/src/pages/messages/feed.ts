import type { MessageBatch, SeenMessage } from '#contract';

export const MOST_ROWS = 2000;
const MOST_CHARACTERS = 24_000_000;

export interface Shown extends SeenMessage {
  key: number;
  /** For a message from a file: where it stood, and its bytes if that was a structure. */
  place?: string;
  bytes?: Uint8Array;
}

export interface Feed {
  /** Newest first. */
  rows: Shown[];
  /** All that came, also those that have since made room for newer ones. */
  total: number;
  missed: number;
  dropped: number;
}

export const EMPTY_FEED: Feed = { rows: [], total: 0, missed: 0, dropped: 0 };

function sizeOf({ row }: SeenMessage): number {
  return row ? row.DepotFilename.length + (row['File Contents']?.length ?? 0) : 0;
}

/** The feed after a batch. It stays within a count and a size, so the tab's memory is level. */
export function withBatch(feed: Feed, { items, missed, dropped }: MessageBatch): Feed {
  const added = items.map((seen, index) => ({ ...seen, key: feed.total + index })).reverse();
  let size = 0;
  return {
    rows: [...added, ...feed.rows].filter(
      (seen, index) =>
        index === 0 || (index < MOST_ROWS && (size += sizeOf(seen)) < MOST_CHARACTERS),
    ),
    total: feed.total + items.length,
    missed: feed.missed + missed,
    dropped: Object.values(dropped).reduce((sum, rows) => sum + rows, feed.dropped),
  };
}
