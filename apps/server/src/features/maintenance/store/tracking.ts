import { COLUMN_LIST, type Bus, type Sql } from '#bus';
import { MAINTENANCE_FILE_IDS, type QueueRow } from '#codec';
import type { RunState } from '#contract';

/** The most runs that are followed at once. Any more wait on the queue, unlisted, for their turn. */
const MAX_OPEN = 1000;

export interface Standing {
  state: RunState;
  /** Whether more may yet be learnt of it. */
  open: boolean;
  detail: string | null;
}

/** Where a run's message is. */
export interface Whereabouts extends Standing {
  id: string;
  /** Null once it has left the queue. */
  available: boolean | null;
  /** The ETL that reports this run still holds it. */
  inHand: boolean;
  /** The reason, if it is a dead letter. */
  setAside: string | null;
}

export async function lockRun(sql: Sql, id: string): Promise<Standing> {
  const text = 'SELECT state, open, detail FROM les.maintenance_run WHERE id = $1 FOR UPDATE';
  return (await sql.query<Standing>(text, [id])).rows[0]!;
}

export async function setRunState(sql: Sql, id: string, standing: Standing): Promise<void> {
  await sql.query(
    `UPDATE les.maintenance_run SET state = $2, open = $3, detail = $4, fraction = NULL,
       started_at = coalesce(started_at, CASE WHEN $2 = 'taken' THEN now() END),
       finished_at = CASE WHEN NOT $3 AND $2 <> 'taken' THEN now() END
     WHERE id = $1`,
    [id, standing.state, standing.open, standing.detail],
  );
}

/** Deletes a message unless an ETL has it, or is taking it at this moment. */
export async function withdrawMessage(bus: Bus, sql: Sql, id: string): Promise<boolean> {
  const queue = bus.table(bus.maintenanceQueue);
  const { rowCount } = await sql.query(
    `WITH forgotten AS (DELETE FROM les.attempt WHERE queue = $2 AND item_id = $1)
     DELETE FROM ${queue} WHERE "QueueItemID" = (
       SELECT "QueueItemID" FROM ${queue} WHERE "QueueItemID" = $1 AND "QueueItemAvailable"
       FOR UPDATE SKIP LOCKED)`,
    [id, bus.maintenanceQueue],
  );
  return rowCount > 0;
}

/** Maintenance messages that someone else has put on the queue. */
export async function messagesWithoutRun(bus: Bus, sql: Sql): Promise<QueueRow[]> {
  const { rows } = await sql.query<QueueRow>(
    `SELECT ${COLUMN_LIST} FROM ${bus.table(bus.maintenanceQueue)}
     WHERE "FileID" = ANY($1) AND NOT EXISTS (SELECT FROM les.maintenance_run WHERE id = "QueueItemID")
     LIMIT (SELECT least(100, greatest(0, ${MAX_OPEN} - count(*))) FROM les.maintenance_run WHERE open)`,
    [Object.values(MAINTENANCE_FILE_IDS)],
  );
  return rows;
}

/** Opens the runs whose messages are back on the queue, as when a dead letter is retried. */
export async function reopenReturned(bus: Bus, sql: Sql): Promise<void> {
  await sql.query(
    `UPDATE les.maintenance_run SET state = 'queued', open = true, detail = NULL, finished_at = NULL
     WHERE NOT open AND state IN ('failed', 'taken') AND id IN (
       SELECT "QueueItemID" FROM ${bus.table(bus.maintenanceQueue)} WHERE "QueueItemAvailable")`,
  );
}

/** Locks the runs first, and only then looks: an ETL ends its run and its message in one commit. */
export async function locateOpenRuns(bus: Bus, sql: Sql): Promise<Whereabouts[]> {
  const locked = await sql.query<{ id: string }>(
    "SELECT id FROM les.maintenance_run WHERE open AND state <> 'planned' FOR UPDATE SKIP LOCKED",
  );
  if (locked.rowCount === 0) return [];
  const { rows } = await sql.query<Whereabouts>(
    `SELECT r.id, r.state, r.open, r.detail, q."QueueItemAvailable" AS available,
            EXISTS (SELECT FROM les.claim WHERE token = r.claim_token) AS "inHand",
            CASE WHEN q."QueueItemID" IS NULL THEN (
              SELECT reason FROM les.dead_letter d
              WHERE d.queue = $2 AND d.row->>'QueueItemID' = r.id::text LIMIT 1) END AS "setAside"
     FROM les.maintenance_run r LEFT JOIN ${bus.table(bus.maintenanceQueue)} q ON q."QueueItemID" = r.id
     WHERE r.id = ANY($1)`,
    [locked.rows.map(({ id }) => id), bus.maintenanceQueue],
  );
  return rows;
}
