import type { Sql } from '#bus';
import { type RunArguments } from '#catalog';
import type { MaintenanceRun, Page, Parsed, routes, RunState } from '#contract';
import { iso, pageBySeq, readCursor } from '../../../store/index.js';
import { namesOf } from '../../../store/media-directory.js';

const RUNS_KEPT = 10_000;

const COLUMNS = `id, task, state, open, media_id AS "mediaId", media_name AS "mediaName",
  investigation_id AS "investigationId", investigation_name AS "investigationName",
  left(path, 1000) AS path, reindex, reclaim_id AS "reclaimId", requested_by AS "requestedBy",
  ${iso('created_at')} AS "createdAt", ${iso('started_at')} AS "startedAt",
  ${iso('finished_at')} AS "finishedAt", detail, figures,
  CASE WHEN state = 'running' AND fraction IS NOT NULL THEN least(floor(fraction * 100), 99) END AS percent`;

export async function readRun(sql: Sql, id: string): Promise<MaintenanceRun | undefined> {
  const text = `SELECT ${COLUMNS} FROM les.maintenance_run WHERE id = $1`;
  return (await sql.query<MaintenanceRun>(text, [id])).rows[0];
}

export async function listRuns(
  sql: Sql,
  query: Parsed<typeof routes.listMaintenanceRuns, 'query'>,
): Promise<Page<MaintenanceRun>> {
  const { limit, cursor, task, state, mediaId, reclaimId } = query;
  const { rows } = await sql.query<MaintenanceRun & { seq: string }>(
    `SELECT seq, ${COLUMNS} FROM les.maintenance_run
     WHERE ($2::bigint IS NULL OR seq < $2) AND ($3::text IS NULL OR task = $3)
       AND ($4::text IS NULL OR state = $4) AND ($5::uuid IS NULL OR media_id = $5)
       AND ($6::uuid IS NULL OR reclaim_id = $6)
     ORDER BY seq DESC LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1), task, state, mediaId, reclaimId],
  );
  return pageBySeq(rows, limit);
}

/** Does nothing if the run exists. */
export async function insertRun(
  sql: Sql,
  run: RunArguments & {
    id: string;
    state: RunState;
    reclaimId: string | null;
    by: string | null;
    confined?: boolean;
  },
): Promise<void> {
  const {
    id,
    state,
    task,
    mediaId,
    investigationId,
    path,
    reindex,
    reclaimId,
    by,
    confined = false,
  } = run;
  const names = await namesOf(sql, run);
  await sql.query(
    `INSERT INTO les.maintenance_run (id, state, task, media_id, investigation_id, path, reindex,
       reclaim_id, requested_by, confined, media_name, investigation_name)
     VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12) ON CONFLICT (id) DO NOTHING`,
    [id, state, task, mediaId, investigationId, path, reindex, reclaimId, by, confined, ...names],
  );
}

/** A run that has ended never changes again, unless it is opened again. */
export async function fingerprintRuns(sql: Sql): Promise<unknown> {
  const { rows } = await sql.query(
    `SELECT (SELECT max(seq) FROM les.maintenance_run),
            md5(string_agg(concat(seq, state, fraction, detail, figures), ',' ORDER BY seq))
     FROM les.maintenance_run WHERE open`,
  );
  return rows;
}

export async function pruneRuns(sql: Sql): Promise<void> {
  await sql.query(
    `DELETE FROM les.maintenance_run
     WHERE NOT open AND seq <= (SELECT max(seq) FROM les.maintenance_run) - ${RUNS_KEPT}`,
  );
  await sql.query(
    "DELETE FROM les.maintenance_request WHERE created_at < now() - interval '1 day'",
  );
}
