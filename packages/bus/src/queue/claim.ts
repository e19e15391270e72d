import { randomUUID } from 'node:crypto';
import { NIL_GUID, type QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { COLUMN_LIST } from '../db/queue-tables.js';
import { storable } from '../db/storable.js';
import { loadWorkCondition } from '../db/work.js';
import type { Owner } from '../ledger/workers.js';
import { notHalted } from '../policy/halts.js';
import { claimPastHalted, type Place } from './past-halted.js';

export interface Claim {
  token: string;
  queue: string;
  owner: Owner;
  /** Highest priority first. */
  rows: QueueRow[];
  /** Set when the one row has been tried before. */
  earlier: { failures: number; state: unknown } | null;
}

/** The rows are no longer the claimer's: it was timed out, or an operator took them. */
export class ClaimLostError extends Error {
  constructor() {
    super('The claim was taken back, so this work is refused');
  }
}

/**
 * Takes up to `limit` waiting rows by priority and records their owner, in one statement. A row that
 * has been tried before is taken alone, so that its next failure is blamed on no other. One whose
 * next try is not yet due is passed over, as is the work of a load that is paused or stopping.
 */
export function claim(
  bus: Bus,
  sql: Sql,
  queue: string,
  owner: Owner,
  limit: number,
): Promise<Claim | null> {
  return claimPastHalted(bus, sql, queue, (from) => take(bus, sql, queue, owner, limit, from));
}

/** Whether a claim is worth trying. It costs the database a small part of what an empty claim does. */
export async function anyAvailable(bus: Bus, queue: string): Promise<boolean> {
  // The order keeps it on the claim's index, and off a table that may be full of dead rows.
  const { rowCount } = await bus.db.query(
    `SELECT FROM ${bus.table(queue)} WHERE "QueueItemAvailable" ORDER BY "Priority" DESC LIMIT 1`,
  );
  return rowCount > 0;
}

async function take(
  bus: Bus,
  sql: Sql,
  queue: string,
  owner: Owner,
  limit: number,
  from?: Place,
): Promise<Claim | null> {
  const table = bus.table(queue);
  const token = randomUUID();
  const { rows } = await sql.query<QueueRow & { earlier?: Claim['earlier'] }>(
    `WITH picked AS (
       SELECT "QueueItemID" AS id, "Priority" AS priority FROM ${table}
       WHERE "QueueItemAvailable" AND NOT EXISTS (SELECT FROM les.paused_queue WHERE name = $1)
         AND ${notHalted(bus)} ${from ? 'AND "Priority" = $7 AND "QueueItemID" >= $8' : ''}
         -- The first test runs once, and spares the second while nothing is postponed.
         AND (NOT EXISTS (SELECT FROM les.attempt WHERE queue = $1 AND not_before > now())
           OR NOT EXISTS (SELECT FROM les.attempt
                          WHERE queue = $1 AND item_id = "QueueItemID" AND not_before > now()))
       ORDER BY "Priority" DESC, "QueueItemID" LIMIT $2 FOR UPDATE SKIP LOCKED),
     ranked AS (SELECT id, row_number() OVER (ORDER BY priority DESC, id) AS n FROM picked),
     first_tried AS (
       SELECT n, failures, state FROM ranked JOIN les.attempt ON queue = $1 AND item_id = id
       ORDER BY n LIMIT 1),
     taken AS (
       UPDATE ${table} SET "QueueItemAvailable" = false
       WHERE "QueueItemID" = ANY(ARRAY(
         SELECT id FROM ranked WHERE n = 1 OR n < coalesce((SELECT n FROM first_tried), $2 + 1)))
       RETURNING ${COLUMN_LIST}),
     recorded AS (
       INSERT INTO les.claim (token, queue, etl_id, pid, name, item_ids, media_ids, file_id)
       SELECT $3, $1, $4, $5, $6, array_agg("QueueItemID"),
              coalesce(array_agg(DISTINCT "MediaID")
                FILTER (WHERE "MediaID" <> '${NIL_GUID}' AND ${loadWorkCondition(bus, queue)}), '{}'),
              (array_agg("FileID"))[1]
       FROM taken HAVING count(*) > 0)
     SELECT *, (SELECT json_build_object('failures', failures, 'state', state)
                FROM first_tried WHERE n = 1) AS earlier
     FROM taken ORDER BY "Priority" DESC, "QueueItemID"`,
    [
      queue,
      limit,
      token,
      owner.etlId,
      owner.pid,
      owner.name,
      ...(from ? [from.Priority, from.QueueItemID] : []),
    ],
  );
  if (!rows[0]) return null;
  const { earlier = null } = rows[0];
  for (const row of rows) delete row.earlier;
  return { token, queue, owner, earlier, rows };
}

/** Ends a claim, or throws if it has ended already. The caller must then deal with every row. */
export async function endClaim(sql: Sql, { token }: Claim): Promise<void> {
  const { rowCount } = await sql.query('DELETE FROM les.claim WHERE token = $1', [token]);
  if (rowCount === 0) throw new ClaimLostError();
}

/** Cuts a claim down to one row, or throws if it has ended. The caller must deal with the others. */
export async function narrowClaim(sql: Sql, { token }: Claim, row: QueueRow): Promise<void> {
  const { rowCount } = await sql.query(
    `UPDATE les.claim SET item_ids = ARRAY[$2::uuid],
       media_ids = ARRAY(SELECT id FROM unnest(media_ids) AS id WHERE id = $3)
     WHERE token = $1`,
    [token, row.QueueItemID, row.MediaID],
  );
  if (rowCount === 0) throw new ClaimLostError();
}

/** Deletes held rows, and forgets their tries. Throws unless every one was still held. */
export async function removeRows(bus: Bus, sql: Sql, queue: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  const { rowCount } = await sql.query(
    `WITH forgotten AS (DELETE FROM les.attempt WHERE queue = $2 AND item_id = ANY($1))
     DELETE FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY($1) AND NOT "QueueItemAvailable"`,
    [ids, queue],
  );
  if (rowCount !== ids.length) throw new ClaimLostError();
}

/** Finishes every row of a claim. Call it inside the transaction that saves their results. */
export async function acknowledge(bus: Bus, sql: Sql, held: Claim): Promise<void> {
  await endClaim(sql, held);
  await removeRows(
    bus,
    sql,
    held.queue,
    held.rows.map((row) => row.QueueItemID),
  );
}

/** Says what is in hand, and locks the claim until the transaction ends. Throws if it has ended. */
export async function touchClaim(
  sql: Sql,
  { token }: Claim,
  inHand: { fileId?: string; mediaId?: string; subject?: string; fraction?: number },
): Promise<void> {
  const { rowCount } = await sql.query(
    // The first of a claim's media is the one shown beside its subject.
    `UPDATE les.claim SET file_id = $2, subject = $3, fraction = $4,
       media_ids = ARRAY(SELECT id FROM unnest(media_ids) AS id ORDER BY id = $5 DESC, id)
     WHERE token = $1`,
    [
      token,
      inHand.fileId,
      inHand.subject && storable(inHand.subject, 500),
      inHand.fraction,
      inHand.mediaId,
    ],
  );
  if (rowCount === 0) throw new ClaimLostError();
}

/** Keeps a checkpoint for later tries. A message that has got this far is no longer blocked. */
export async function saveCheckpoint(
  sql: Sql,
  queue: string,
  id: string,
  state: unknown,
): Promise<void> {
  await sql.query(
    `INSERT INTO les.attempt VALUES ($1, $2, 0, $3)
     ON CONFLICT (queue, item_id) DO UPDATE SET state = excluded.state, blocked = false`,
    [queue, id, JSON.stringify(state ?? null)],
  );
}
