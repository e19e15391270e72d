import type { QueueRow } from '#codec';
import type { Sql } from '../db/database.js';
import { COLUMN_LIST } from '../db/queue-tables.js';
import type { WriteOrder } from '../queue/status-queue.js';
import { tapCounter, type Tap } from './taps.js';

export interface TappedRow {
  queue: string;
  /** Milliseconds on the database's clock. */
  at: number;
  row: QueueRow;
  order: WriteOrder;
}

/** In places, so a batch is at most a few megabytes beyond its last row. */
const BATCH = 5000;

type Columns = QueueRow & { queue: string } & Record<
    'id' | 'xid' | 'at' | 'place' | 'upTo',
    number
  >;

/**
 * Removes and returns the oldest copies of one queue, or of every queue but one, and gives their room
 * back. `taps` must have been listed before the call. Unless there is `more`, every row committed
 * before the call has been read.
 */
export async function takeTapped(
  sql: Sql,
  taps: Tap[],
  which: { only: string } | { except: string | null },
): Promise<{ rows: TappedRow[]; more: boolean }> {
  const [only, named] = 'only' in which ? [true, which.only] : [false, which.except];
  const { rows } = await sql.query<Columns>(
    `WITH oldest AS MATERIALIZED (
       SELECT id, places, sum(places) OVER (ORDER BY id) AS up_to FROM (
         SELECT id, places FROM les.tap_row WHERE queue IS ${only ? 'NOT' : ''} DISTINCT FROM $1
         ORDER BY id LIMIT ${BATCH}) few),
     taken AS (
       DELETE FROM les.tap_row
       WHERE id = ANY(ARRAY(SELECT id FROM oldest WHERE up_to - places < ${BATCH})) RETURNING *)
     SELECT id::float8, xid::text::float8, (extract(epoch FROM at) * 1000)::float8 AS at, queue,
            place::float8, (sum(places) OVER ())::float8 AS "upTo", ${COLUMN_LIST}
     FROM taken ORDER BY 1`,
    [named],
  );
  const more = (rows[0]?.upTo ?? 0) >= BATCH;
  for (const { id, queue, unread } of taps) {
    if (unread === 0 || (queue === named) !== only) continue;
    // Once nothing is left, the places of rows that were dropped or rolled back are free too.
    const freed = more
      ? rows.findLast((row) => row.queue === queue)?.place
      : `pg_sequence_last_value(to_regclass('${tapCounter(id, 'written')}'))`;
    if (freed) await sql.query(`SELECT setval(to_regclass('${tapCounter(id, 'read')}'), ${freed})`);
  }
  return {
    more,
    rows: rows.map(({ id, xid, at, queue, place: _place, upTo: _upTo, ...row }) => ({
      queue,
      at,
      row,
      order: [xid, id, 0],
    })),
  };
}
