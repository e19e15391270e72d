import pg from 'pg';
import { NIL_GUID, type QueueRow } from '#codec';
import type { Sql } from '../db/database.js';
import { COLUMN_LIST } from '../db/queue-tables.js';

/**
 * Where a row stands among those of its sender: the writing transaction, the statement within it,
 * and the place on disk. A queue has no order of its own.
 */
export type WriteOrder = [transaction: number, statement: number, place: number];

export interface StatusRow {
  row: QueueRow;
  order: WriteOrder;
}

const XID_SPAN = 2 ** 32;

/** `xmin` has 32 bits and wraps around; `next` is the 64-bit id that no visible row has reached. */
export function widenXid(xmin: number, next: number): number {
  return next - ((((next - xmin) % XID_SPAN) + XID_SPAN) % XID_SPAN);
}

/** Counts for no named media belong to the sender's current one, which only its older rows tell. */
export const NEEDS_OLDER_ROWS = `"MediaID" = '${NIL_GUID}' AND ("Length" <> 0 OR "DepotFilename" NOT IN ('', '0'))`;

/**
 * SQL that deletes the rows that `batch` lists by `part` and `place`. A ctid is unique only within one
 * partition or child table. A plain table is spared the second test.
 */
export const deleteBatch = (table: string): string =>
  `DELETE FROM ${table} WHERE ctid = ANY(ARRAY(SELECT place FROM batch))
     AND ((SELECT NOT relhassubclass FROM pg_class WHERE oid = ${pg.escapeLiteral(table)}::regclass)
          OR (tableoid, ctid) IN (SELECT part, place FROM batch))`;

/** Keeps the pages of different partitions apart, since only rows on one page can be compared. */
const partOffset = (oid: number): number => (oid % 8191) * 2 ** 40;

/**
 * Removes and returns up to `limit` rows of a status table, in no order. Only the leader may call it.
 * Fewer than `limit` means that every row committed before the call has been read.
 */
export async function takeStatusRows(sql: Sql, table: string, limit: number): Promise<StatusRow[]> {
  // The system columns are read before the DELETE, which overwrites cmin.
  const select = `SELECT tableoid AS part, ctid AS place, xmin AS xid, cmin AS statement, ${COLUMN_LIST} FROM ${table}`;
  const { rows } = await sql.query<
    QueueRow &
      Record<'place' | 'xid' | 'statement' | 'next', string> & { part: number; isChild: boolean }
  >(
    `WITH batch AS MATERIALIZED (
       (${select} WHERE NOT (${NEEDS_OLDER_ROWS})) UNION ALL (${select} WHERE ${NEEDS_OLDER_ROWS})
       LIMIT $1),
     gone AS (${deleteBatch(table)})
     SELECT *, part <> $2::regclass AS "isChild",
            (SELECT pg_snapshot_xmax(pg_current_snapshot())::text) AS next FROM batch`,
    [limit, table],
  );
  return rows.map(({ part, isChild, place, xid, statement, next, ...row }) => {
    const comma = place.indexOf(',');
    const position =
      (isChild ? partOffset(part) : 0) +
      Number(place.slice(1, comma)) * 0x10000 +
      Number(place.slice(comma + 1, -1));
    return { row, order: [widenXid(Number(xid), Number(next)), Number(statement), position] };
  });
}
