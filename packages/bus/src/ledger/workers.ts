import { hostname } from 'node:os';
import type { Sql } from '../db/database.js';
import { checkSignatureFits } from '../db/names-fit.js';
import { storable } from '../db/storable.js';

export interface Owner {
  etlId: string;
  pid: number;
  name: string;
}

/** Tells Les that a process keeps running totals and records its claims. */
export async function enrolWorker(
  sql: Sql,
  worker: Owner & { queue: string; stage: number; supervisor?: string; host?: string },
): Promise<void> {
  const { etlId, pid, name, queue, stage, supervisor, host = hostname() } = worker;
  await checkSignatureFits(sql, name);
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
export async function readClaimsAndTimeout(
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
