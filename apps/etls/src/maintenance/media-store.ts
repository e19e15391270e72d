import { postNotices, putBack, queuesHolding, workQueues, type Bus, type Sql } from '#bus';
import { mediaMessageCondition } from '#catalog';
import type { Task } from './task.js';

export const ROWS_PER_COMMIT = 5000;

export async function mediaStanding(
  { bus: { db: sql }, directory }: Task,
  mediaId: string,
): Promise<'present' | 'deleted' | 'unknown'> {
  const { rows } = await sql.query<{ deleted: boolean; hasFiles: boolean }>(
    `SELECT EXISTS (SELECT FROM les.deleted_media WHERE media_id = $1) AS deleted,
            EXISTS (SELECT FROM les.file WHERE media_id = $1) AS "hasFiles"`,
    [mediaId],
  );
  if (rows[0]!.deleted) return 'deleted';
  if (rows[0]!.hasFiles) return 'present';
  const known = await directory.findMediaNamed(sql, mediaId);
  return known.some(({ id }) => id === mediaId) ? 'present' : 'unknown';
}

export async function beginErasure(sql: Sql, mediaId: string): Promise<void> {
  await sql.query(
    'INSERT INTO les.deleted_media VALUES ($1, true) ON CONFLICT (media_id) DO UPDATE SET erasing = true',
    [mediaId],
  );
  await postNotices(sql, [{ type: 'deleted', mediaId, erasing: true }]);
}

/** In a transaction, a yes holds until it ends. */
export async function isErasing(sql: Sql, mediaId: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    'SELECT FROM les.deleted_media WHERE media_id = $1 AND erasing FOR SHARE',
    [mediaId],
  );
  return rowCount > 0;
}

export async function endErasure(sql: Sql, mediaId: string): Promise<void> {
  const { rowCount } = await sql.query(
    'UPDATE les.deleted_media SET erasing = false WHERE media_id = $1 AND erasing',
    [mediaId],
  );
  if (rowCount > 0) await postNotices(sql, [{ type: 'deleted', mediaId }]);
}

/**
 * Ends every claim that holds work of the media, so that whatever its ETL tries to commit is refused.
 * The rows go back with no mark against them, since some may be of other media.
 */
async function revokeClaims(bus: Bus, sql: Sql, mediaId: string, queues: string[]): Promise<void> {
  const { rows } = await sql.query<{ queue: string; ids: string[] }>(
    'DELETE FROM les.claim WHERE $1 = ANY(media_ids) RETURNING queue, item_ids AS ids',
    [mediaId],
  );
  for (const { queue, ids } of rows)
    if (queues.includes(queue)) await putBack(bus, sql, queue, ids);
}

/**
 * Deletes some of a media's messages from each queue, and says how many. A row that was claimed a
 * moment ago is left for the next call: its claim must end first, or its ETL could still commit.
 */
export async function deleteMessages(bus: Bus, sql: Sql, mediaId: string): Promise<number> {
  await revokeClaims(bus, sql, mediaId, await workQueues(bus, sql));
  let deleted = 0;
  for (const queue of await queuesHolding(bus, sql, mediaId)) {
    const { rowCount } = await sql.query(
      `WITH gone AS (
         DELETE FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY(ARRAY(
           SELECT "QueueItemID" FROM ${bus.table(queue)}
           WHERE ${mediaMessageCondition('$1')} AND ("QueueItemAvailable" OR "QueueItemID" NOT IN (
             SELECT unnest(item_ids) FROM les.claim WHERE $1 = ANY(media_ids)))
           LIMIT ${ROWS_PER_COMMIT} FOR UPDATE SKIP LOCKED))
         RETURNING "QueueItemID" AS id),
       forgotten AS (DELETE FROM les.attempt WHERE queue = $2 AND item_id IN (SELECT id FROM gone))
       SELECT FROM gone`,
      [mediaId, queue],
    );
    deleted += rowCount;
  }
  return deleted;
}

export async function hasClaims(sql: Sql, mediaId: string): Promise<boolean> {
  const claims = await sql.query('SELECT FROM les.claim WHERE $1 = ANY(media_ids)', [mediaId]);
  return claims.rowCount > 0;
}

/** Deletes some of a media's rows from a table, and says how many. */
export async function deleteRows(sql: Sql, table: string, mediaId: string): Promise<number> {
  const { rowCount } = await sql.query(
    `DELETE FROM ${table} WHERE media_id = $1 AND ctid = ANY(ARRAY(
       SELECT ctid FROM ${table} WHERE media_id = $1 LIMIT ${ROWS_PER_COMMIT}))`,
    [mediaId],
  );
  return rowCount;
}

/** As `deleteRows`. The rows are chosen before it asks, so none that came after the answer is deleted. */
export async function deleteRowsIf(
  sql: Sql,
  table: string,
  mediaId: string,
  mayDelete: () => Promise<boolean>,
): Promise<number> {
  const { rows } = await sql.query<{ place: string }>(
    `SELECT ctid AS place FROM ${table} WHERE media_id = $1 LIMIT ${ROWS_PER_COMMIT} FOR UPDATE`,
    [mediaId],
  );
  if (rows.length === 0 || !(await mayDelete())) return 0;
  const places = rows.map(({ place }) => place);
  return (await sql.query(`DELETE FROM ${table} WHERE ctid = ANY($1::tid[])`, [places])).rowCount;
}
