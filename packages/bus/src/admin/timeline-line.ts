import { plural } from '#base';
import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { storable } from '../db/storable.js';
import { carriedFileId, loadWorkCondition } from '../db/work.js';
import { giveReceipts } from '../ledger/receipts.js';

/** A row that an action changed. `mediaId` is null unless it is some media's work. */
export interface Touched {
  id: string;
  mediaId: string | null;
  /** Null unless it is a file message. */
  carried: string | null;
}

export function touchedColumns(bus: Bus, queue: string): string {
  return `"QueueItemID" AS id,
    CASE WHEN ${loadWorkCondition(bus, queue)} THEN nullif("MediaID", '${NIL_GUID}') END AS "mediaId",
    ${carriedFileId(bus)} AS carried`;
}

/** Records that an operator took these from their queue, so that the audit does not send them again. */
export function recordRemoval(sql: Sql, queue: string, rows: Omit<Touched, 'id'>[]): Promise<void> {
  const work = rows.filter(({ mediaId }) => mediaId);
  return giveReceipts(
    sql,
    queue,
    work.map(({ mediaId, carried }) => ({
      mediaId: mediaId!,
      outcome: 'removed',
      fileId: carried,
    })),
  );
}

export function countByMedia(rows: Touched[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { mediaId } of rows) if (mediaId) counts.set(mediaId, (counts.get(mediaId) ?? 0) + 1);
  return counts;
}

/** Tells each load's timeline of one action. The line is kept up to date as the action goes on. */
export class TimelineLine {
  private readonly lines = new Map<string, { id: string; count: number }>();

  constructor(
    private readonly kind: string,
    private readonly text: (messages: string) => string,
  ) {}

  async add(sql: Sql, rows: Touched[]): Promise<void> {
    for (const [mediaId, added] of countByMedia(rows)) {
      const line = this.lines.get(mediaId);
      const count = (line?.count ?? 0) + added;
      const { rows: written } = await sql.query<{ id: string }>(
        `WITH replaced AS (DELETE FROM les.timeline WHERE id = $4)
         INSERT INTO les.timeline (media_id, kind, text) VALUES ($1, $2, $3) RETURNING id`,
        [mediaId, this.kind, storable(this.text(plural(count, 'message')), 2000), line?.id],
      );
      this.lines.set(mediaId, { id: written[0]!.id, count });
    }
  }
}
