import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { QueueError } from '../db/queue-tables.js';
import { describeQueues } from '../db/queue-trouble.js';
import { workCondition } from '../db/work.js';
import { postNotices } from '../ledger/notices.js';

/**
 * Makes a queue no part of any load, or part of them again. The work that it holds, and its dead
 * letters, leave or enter the books. Call it inside a transaction. Returns whether anything changed.
 */
export async function setExcluded(
  bus: Bus,
  sql: Sql,
  queue: string,
  excluded: boolean,
): Promise<boolean> {
  if (queue === bus.statusQueue || queue === bus.maintenanceQueue)
    throw new QueueError(
      `The queue “${queue}” carries no work, so it is no part of a load as it is.`,
    );
  const table = bus.table(queue);
  // Leaving out a queue that Les may not read is how loads get past it. Its rows cannot be counted.
  const isClosed = (await describeQueues(bus, sql, [queue]))[0]?.trouble?.cause === 'denied';
  // Each sender and ETL then counts its rows wholly before the change or wholly after it.
  if (!isClosed) await sql.query(`LOCK TABLE ${table} IN EXCLUSIVE MODE`);
  const { rowCount } = await sql.query(
    excluded
      ? 'INSERT INTO les.excluded_queue VALUES ($1) ON CONFLICT DO NOTHING'
      : 'DELETE FROM les.excluded_queue WHERE name = $1',
    [queue],
  );
  if (rowCount === 0) return false;
  if (isClosed) return true;
  const { rows } = await sql.query<{ mediaId: string; rows: number; letters: number }>(
    `WITH letters AS (
       UPDATE les.dead_letter d SET counted_as = CASE WHEN NOT $2 THEN 'deadLetters' END
       WHERE queue = $1 AND media_id IS NOT NULL AND EXISTS (
         SELECT FROM jsonb_populate_record(NULL::${table}, d.row) WHERE ${workCondition(bus)})
       RETURNING media_id)
     SELECT id AS "mediaId", count(*)::float8 AS rows, sum(letter)::float8 AS letters FROM (
       SELECT "MediaID", 0 FROM ${table} WHERE "MediaID" <> '${NIL_GUID}' AND ${workCondition(bus)}
       UNION ALL SELECT media_id, 1 FROM letters
     ) AS work(id, letter) GROUP BY id`,
    [queue, excluded],
  );
  const sign = excluded ? -1 : 1;
  await postNotices(
    sql,
    rows.map(({ mediaId, rows, letters }) => ({
      type: 'books',
      mediaId,
      sent: sign * rows,
      deadLetters: sign * letters,
    })),
  );
  return true;
}
