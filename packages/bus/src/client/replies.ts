import type { MessageRow } from '#codec';
import type { Sql } from '../db/database.js';
import { wakeConsumers } from '../db/wake.js';

/** What those who wait for replies listen to. No queue can have a name this long. */
export const REPLIES = 'replies'.padEnd(64, '.');

/** A row has no column for a return address, so a request is known by the id of its row. */
export async function expectReply(sql: Sql, requestId: string, withinMs: number): Promise<void> {
  await sql.query(
    `WITH abandoned AS (
       DELETE FROM les.reply WHERE request_id = ANY(ARRAY(
         SELECT request_id FROM les.reply WHERE until < now() - interval '1 minute' FOR UPDATE SKIP LOCKED)))
     INSERT INTO les.reply VALUES ($1, NULL, now() + $2 * interval '1 ms')`,
    [requestId, withinMs],
  );
}

/** A reply that nobody waits for is dropped. */
export async function saveReply(sql: Sql, requestId: string, row: MessageRow): Promise<void> {
  const { rowCount } = await sql.query('UPDATE les.reply SET row = $2 WHERE request_id = $1', [
    requestId,
    JSON.stringify(row),
  ]);
  if (rowCount > 0) await wakeConsumers(sql, REPLIES);
}

export async function readReply(sql: Sql, requestId: string): Promise<MessageRow | null> {
  const { rows } = await sql.query<{ row: MessageRow | null }>(
    'SELECT row FROM les.reply WHERE request_id = $1',
    [requestId],
  );
  return rows[0]?.row ?? null;
}

export async function forgetRequest(sql: Sql, requestId: string): Promise<void> {
  await sql.query('DELETE FROM les.reply WHERE request_id = $1', [requestId]);
}
