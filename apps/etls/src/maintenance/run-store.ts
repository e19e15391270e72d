import { type Bus, ClaimLostError, type Sql, storable } from '#bus';
import { cancelStepsAfter, queueStepAfter, type RunArguments } from '#catalog';
import type { MediaDirectory } from './media-directory.js';

export type Figures = Record<string, number>;

export interface StartedRun {
  id: string;
  token: string;
  figures: Figures;
}

const MAX_DETAIL = 2000;

/**
 * Marks a claimed message's run as running, making the run if someone else sent the message. Tasks
 * take turns, in the order in which they were claimed: it answers null while another must go first.
 */
export function startRun(
  bus: Bus,
  id: string,
  run: RunArguments,
  directory: MediaDirectory,
): Promise<StartedRun | null> {
  return bus.db.transaction(async (sql) => {
    await sql.query("SELECT pg_advisory_xact_lock(hashtext('les maintenance turn'))");
    const { rows: claims } = await sql.query<{ token: string; mustWait: boolean }>(
      `SELECT token, EXISTS (
         SELECT FROM les.claim other WHERE other.queue = own.queue AND other.token <> own.token AND (
           other.claimed_at < own.claimed_at
           OR other.token IN (SELECT claim_token FROM les.maintenance_run WHERE open))
       ) AS "mustWait"
       FROM les.claim own WHERE queue = $1 AND $2 = ANY(item_ids) AND pid = $3`,
      [bus.maintenanceQueue, id, process.pid],
    );
    if (!claims[0]) throw new ClaimLostError();
    if (claims[0].mustWait) return null;

    const { task, mediaId, investigationId, path, reindex } = run;
    const { rows } = await sql.query<StartedRun>(
      `INSERT INTO les.maintenance_run AS r (id, claim_token, task, media_id, investigation_id, path,
         reindex, media_name, investigation_name, state, started_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, 'running', now())
       ON CONFLICT (id) DO UPDATE SET claim_token = $2, state = 'running', open = true, detail = NULL,
         fraction = NULL, started_at = coalesce(r.started_at, now()), finished_at = NULL
       RETURNING id, claim_token AS token, figures`,
      [
        id,
        claims[0].token,
        task,
        mediaId,
        investigationId,
        path,
        reindex,
        ...(await directory.namesOf(sql, run)),
      ],
    );
    return rows[0]!;
  });
}

export async function saveProgress(
  sql: Sql,
  { id, token }: StartedRun,
  { detail, fraction }: { detail: string; fraction?: number },
): Promise<void> {
  await sql.query(
    `UPDATE les.maintenance_run SET detail = $3, fraction = $4
     WHERE id = $1 AND claim_token = $2 AND state = 'running'`,
    [id, token, storable(detail, MAX_DETAIL), Number.isFinite(fraction) ? fraction : null],
  );
}

export async function saveFigures(sql: Sql, id: string, figures: Figures): Promise<void> {
  await sql.query('UPDATE les.maintenance_run SET figures = $2 WHERE id = $1', [id, figures]);
}

/** Call it in the transaction that acknowledges the message, so that a next step is sent just once. */
export async function finishRun(
  bus: Bus,
  sql: Sql,
  id: string,
  { state, detail, figures }: { state: 'done' | 'failed'; detail: string; figures: Figures },
): Promise<void> {
  await sql.query(
    `UPDATE les.maintenance_run
     SET state = $2, detail = $3, figures = $4, open = false, fraction = NULL, finished_at = now()
     WHERE id = $1`,
    [id, state, storable(detail, MAX_DETAIL), figures],
  );
  if (state === 'done') await queueStepAfter(bus, sql, id);
  else await cancelStepsAfter(sql, id, 'An earlier step failed.');
}

/** Whether whoever asked for the run may name only paths within the media folders. */
export async function isConfinedRun(sql: Sql, id: string): Promise<boolean> {
  const text = 'SELECT FROM les.maintenance_run WHERE id = $1 AND confined';
  return (await sql.query(text, [id])).rowCount > 0;
}
