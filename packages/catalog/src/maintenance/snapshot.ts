import type { Bus, Sql } from '#bus';

const TIMEOUT_MS = 10 * 60_000;
const WAIT_MS = 60_000;

/** Sees one moment, so that a message cannot slip from one queue to another unseen. */
export function inSnapshot<T>(bus: Bus, work: (sql: Sql) => Promise<T>): Promise<T> {
  return bus.db.transaction(work, { snapshot: true, timeoutMs: TIMEOUT_MS });
}

/** Keeps a transaction open while a snapshot is searched on another connection. */
export async function letWait(sql: Sql): Promise<void> {
  await sql.query(`SET LOCAL idle_in_transaction_session_timeout = ${WAIT_MS}`);
}
