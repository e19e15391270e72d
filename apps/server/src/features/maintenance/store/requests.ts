import type { Bus, Sql } from '#bus';
import type { RunArguments } from '#catalog';
import { RECLAIM_STEPS, type MaintenanceChoice } from '#contract';

export type MaintenanceRequest = Omit<RunArguments, 'task'> & { task: MaintenanceChoice };

/** Makes requests take turns, on every node, so that the second of a pair sees the first. */
export async function lockRequests(sql: Sql): Promise<void> {
  await sql.query("SELECT pg_advisory_xact_lock(hashtext('les maintenance request'))");
}

export async function findRequest(
  sql: Sql,
  actor: string,
  key: string,
  request: MaintenanceRequest,
): Promise<{ runId: string; same: boolean } | undefined> {
  const { rows } = await sql.query<{ runId: string; same: boolean }>(
    `SELECT run_id AS "runId", request = $3::jsonb AS same FROM les.maintenance_request
     WHERE actor = $1 AND key = $2`,
    [actor, key, request],
  );
  return rows[0];
}

export async function rememberRequest(
  sql: Sql,
  actor: string,
  key: string,
  request: MaintenanceRequest,
  runId: string,
): Promise<void> {
  const values = [actor, key, request, runId];
  await sql.query('INSERT INTO les.maintenance_request VALUES ($1, $2, $3, $4)', values);
}

/** A run just like this one, whose message no ETL has taken. */
export async function findWaiting(
  bus: Bus,
  sql: Sql,
  { task, mediaId, investigationId, path, reindex }: MaintenanceRequest,
): Promise<string | undefined> {
  const reclaim = task === 'reclaim-space';
  const { rows } = await sql.query<{ id: string }>(
    `SELECT id FROM les.maintenance_run JOIN ${bus.table(bus.maintenanceQueue)} ON "QueueItemID" = id
     WHERE open AND "QueueItemAvailable" AND task = $1 AND (reclaim_id IS NOT NULL) = $2
       AND (media_id, investigation_id, path, reindex)
           IS NOT DISTINCT FROM ($3::uuid, $4::uuid, $5::text, $6::boolean)
     ORDER BY seq LIMIT 1`,
    [reclaim ? RECLAIM_STEPS[0] : task, reclaim, mediaId, investigationId, path, reindex],
  );
  return rows[0]?.id;
}
