import { hostname } from 'node:os';
import type { Bus } from './bus.js';
import type { Owner } from './claim.js';
import type { Sql } from './database.js';
import { postNotices } from './notices.js';
import { takeBack } from './release.js';
import { storable } from './storable.js';

/** Tells Les that a process keeps running totals and records its claims. */
export async function enrolWorker(
  sql: Sql,
  worker: Owner & { queue: string; stage: number; supervisor?: string; host?: string },
): Promise<void> {
  const { etlId, pid, name, queue, stage, supervisor, host = hostname() } = worker;
  await sql.query(
    `INSERT INTO les.worker (etl_id, pid, name, queue, stage, host, supervisor)
     VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT DO NOTHING`,
    [etlId, pid, name, queue, stage, host, supervisor],
  );
}

export interface Totals {
  mediaId: string;
  sent: bigint;
  received: bigint;
}

/** Adds to a process's running totals, and returns what they have become. */
export async function addToTotals(sql: Sql, etlId: string, added: Totals[]): Promise<Totals[]> {
  if (added.length === 0) return [];
  const { rows } = await sql.query<Record<keyof Totals, string>>(
    `INSERT INTO les.worker_total AS t
     SELECT $1, * FROM unnest($2::uuid[], $3::bigint[], $4::bigint[])
     ON CONFLICT (etl_id, media_id) DO UPDATE
       SET sent = t.sent + excluded.sent, received = t.received + excluded.received
     RETURNING media_id AS "mediaId", sent, received`,
    [etlId, added.map((t) => t.mediaId), added.map((t) => t.sent), added.map((t) => t.received)],
  );
  return rows.map((row) => ({ ...row, sent: BigInt(row.sent), received: BigInt(row.received) }));
}

/** Says why a process cannot get on, for the diagnosis of the loads that wait for it. */
export async function setTrouble(sql: Sql, etlId: string, trouble: string | null): Promise<void> {
  await sql.query('UPDATE les.worker SET trouble = $2 WHERE etl_id = $1', [
    etlId,
    trouble && storable(trouble, 300),
  ]);
}

/** The claims that a process has, and its timeout as the leader last published it. */
export async function readStanding(
  sql: Sql,
  { etlId, name }: Owner,
): Promise<{ tokens: string[]; timeoutMs: number | null }> {
  const { rows } = await sql.query<{ tokens: string[]; timeoutMs: number | null }>(
    `SELECT ARRAY(SELECT token FROM les.claim WHERE etl_id = $1) AS tokens,
            (SELECT coalesce(value->'byName'->lower($2), value->'defaultMs')
             FROM les.setting WHERE name = 'timeouts') AS "timeoutMs"`,
    [etlId, name],
  );
  return rows[0]!;
}

/**
 * For whoever knows that processes have ended: what they held goes back at once, with no wait for a
 * timeout. With `blame`, that counts as a failed try.
 */
export async function reportExit(
  bus: Bus,
  which: { etlId: string } | { supervisor: string },
  { blame, reason }: { blame: boolean; reason: string },
): Promise<void> {
  await bus.prepare();
  await bus.db.transaction(async (sql) => {
    const { rows } = await sql.query<{ etlId: string; pid: number }>(
      `UPDATE les.worker SET exited_at = now()
       WHERE exited_at IS NULL AND (etl_id = $1 OR supervisor = $2)
       RETURNING etl_id AS "etlId", pid::float8`,
      ['etlId' in which ? which.etlId : null, 'supervisor' in which ? which.supervisor : null],
    );
    for (const process of rows) {
      const held = await takeBack(bus, sql, process, blame ? reason : undefined);
      await postNotices(sql, [{ type: 'exit', ...process, crashed: blame && held > 0 }]);
    }
  });
}
