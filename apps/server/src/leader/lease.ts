import type { Sql } from '#bus';
import type { Order, State } from '#monitor';

/** The row stays locked while the leader writes, so this only has to span the gaps between steps. */
const LEASE = "interval '3 seconds'";
const RESTING_LEASE = "interval '5 seconds'";

/** Another node has become the leader. */
export class DeposedError extends Error {}

export interface Lease {
  term: string;
  clock: number;
  verbose: boolean;
  verboseOrder: Order;
}

/** Takes the lease if it has run out, or from an observer. The verbose flag comes back either way. */
export async function tryToLead(
  sql: Sql,
  node: string,
  observing: boolean,
): Promise<{ lease: Lease | null; verbose: boolean; blocked: boolean }> {
  const { rows } = await sql.query<{ lease: Lease | null; verbose: boolean; blocked: boolean }>(
    `WITH won AS (
       UPDATE les.lease SET term = term + 1, node = $1, observing = $2, expires_at = now() + ${LEASE}
       WHERE only_row = (SELECT only_row FROM les.lease WHERE expires_at < now() OR (observing AND NOT $2)
                         FOR UPDATE SKIP LOCKED)
       RETURNING term::text, clock, is_verbose AS "verbose", verbose_order AS "verboseOrder")
     SELECT (SELECT to_json(won) FROM won) AS lease, is_verbose AS "verbose",
            expires_at < now() - interval '5 seconds' AS blocked
     FROM les.lease`,
    [node, observing],
  );
  return rows[0]!;
}

/**
 * The idle timeout ends a frozen leader's transaction, unless it froze while a result was being sent
 * to it. That session would keep the lease's row locked for good.
 */
export async function endFrozenLeader(sql: Sql): Promise<void> {
  await sql.query(
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity, les.lease
     WHERE backend_xid = lease.xmax AND wait_event IN ('ClientWrite', 'ClientRead')
       AND datname = current_database() AND usename = current_user
       AND query_start < now() - interval '8 seconds'`,
  );
}

/** Begins every writing transaction of the leader: it checks the term, and holds off any rival. */
export async function holdLease(sql: Sql, term: string): Promise<{ now: number; version: string }> {
  const { rows } = await sql.query<{ now: number; version: string }>(
    `SELECT floor(extract(epoch FROM now()) * 1000)::float8 AS now, version + 1 AS version
     FROM les.lease WHERE term = $1 FOR UPDATE`,
    [term],
  );
  if (!rows[0]) throw new DeposedError();
  return rows[0];
}

export async function renewLease(
  sql: Sql,
  state: State,
  step: { changed: boolean; forgotten: number; resting?: boolean },
): Promise<void> {
  await sql.query(
    `UPDATE les.lease SET expires_at = clock_timestamp() + ${step.resting ? RESTING_LEASE : LEASE}, version = version + $1,
       clock = $2, clock_at = now(), is_verbose = $3, verbose_order = $4, forgotten = forgotten + $5,
       caught_up_at = coalesce(to_timestamp($6::float8 / 1000), caught_up_at)`,
    [
      Number(step.changed),
      state.clock,
      state.verbose,
      JSON.stringify(state.verboseOrder),
      step.forgotten,
      state.caughtUpAt,
    ],
  );
}

export async function resign(sql: Sql, node: string): Promise<void> {
  await sql.query("UPDATE les.lease SET expires_at = now() - interval '1 ms' WHERE node = $1", [
    node,
  ]);
}
