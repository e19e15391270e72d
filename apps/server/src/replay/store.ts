import pg from 'pg';
import { openDatabase, storable, type Sql } from '#bus';
import type { Action, MediaLabel } from '../features/watch/store/recording.js';
import { CHAINED } from '../store/audit/record.js';

/**
 * Makes `now()` tell the recording's time throughout a scratch database, so that every time that Les
 * stores or shows is the recorded one. Do it before anything else connects.
 */
export async function installClock(databaseUrl: string, at: string): Promise<void> {
  const client = openDatabase(databaseUrl, { name: 'les replay', poolSize: 1 }).createClient();
  await client.connect();
  try {
    await client.query(
      `CREATE SCHEMA replay;
       CREATE TABLE replay.clock AS SELECT ${pg.escapeLiteral(at)}::timestamptz AS at;
       CREATE FUNCTION replay.now() RETURNS timestamptz LANGUAGE sql STABLE AS 'SELECT at FROM replay.clock';
       ALTER DATABASE ${pg.escapeIdentifier(client.database!)} SET search_path = public, replay, pg_catalog`,
    );
  } finally {
    await client.end();
  }
}

export async function setClock(sql: Sql, ms: number): Promise<void> {
  await sql.query('UPDATE replay.clock SET at = $1', [new Date(ms)]);
}

export async function saveLabels(sql: Sql, labels: MediaLabel[]): Promise<void> {
  for (const { id, name, path } of labels) {
    await sql.query(
      `INSERT INTO les.media (id, name, path, state, sent) VALUES ($1, $2, $3, 'unseen', 0)
       ON CONFLICT (id) DO UPDATE SET name = $2, path = $3`,
      [id, storable(name), path && storable(path)],
    );
  }
}

export async function saveActions(sql: Sql, actions: Action[]): Promise<void> {
  for (const { at, actor, action, target, outcome, detail } of actions) {
    await sql.query(
      `INSERT INTO les.audit (at, actor, action, target, outcome, detail)
       VALUES ($1, $2, $3, $4, $5, $6) RETURNING ${CHAINED}`,
      [at, actor, action, JSON.stringify(target ?? {}), outcome, detail],
    );
  }
}
