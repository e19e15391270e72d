import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { wakeConsumers } from '../db/wake.js';

/** Senders go on, and what is held is finished. Only consumers that claim through Les's bus stop. */
export async function setPaused(sql: Sql, queue: string, paused: boolean): Promise<void> {
  await sql.query(
    paused
      ? 'INSERT INTO les.paused_queue VALUES ($1) ON CONFLICT DO NOTHING'
      : 'DELETE FROM les.paused_queue WHERE name = $1',
    [queue],
  );
  if (!paused) await wakeConsumers(sql, queue);
}

/** Call it inside a transaction. Returns false, and leaves the queue, if it holds anything. */
export async function dropIfEmpty(bus: Bus, sql: Sql, queue: string): Promise<boolean> {
  const table = bus.table(queue);
  const isEmpty = async (): Promise<boolean> =>
    (await sql.query(`SELECT FROM ${table} LIMIT 1`)).rowCount === 0;
  // The first look spares a busy queue the lock; only the second is proof.
  if (!(await isEmpty())) return false;
  await sql.query(`LOCK TABLE ${table}`);
  if (!(await isEmpty())) return false;
  await sql.query(`DROP TABLE ${table}`);
  await sql.query(
    `WITH tried AS (DELETE FROM les.attempt WHERE queue = $1),
          included AS (DELETE FROM les.excluded_queue WHERE name = $1)
     DELETE FROM les.paused_queue WHERE name = $1`,
    [queue],
  );
  return true;
}
