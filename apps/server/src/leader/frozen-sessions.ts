import type { Sql } from '#bus';
import type { Context, LeaderTask } from '../context/index.js';

/** As long as an idle transaction is given. */
const LEAST_PATIENCE_MS = 5000;
/** By then a process that was awake would have given the statement up itself. */
const MOST_PATIENCE_MS = 25_000;

async function endFrozenSessions(sql: Sql, patienceMs: number): Promise<string[]> {
  const { rows } = await sql.query<{ name: string }>(
    `SELECT application_name AS name, pg_terminate_backend(pid) FROM pg_stat_activity
     WHERE datname = current_database() AND application_name ~ '^les\\M' AND backend_xid IS NOT NULL
       AND state = 'active' AND wait_event IN ('ClientWrite', 'ClientRead')
       AND query_start < now() - $1 * interval '1 ms'`,
    [patienceMs],
  );
  return rows.map(({ name }) => name);
}

/**
 * No timeout of PostgreSQL's ends a session whose client froze halfway through a large statement or
 * result. The rows that it has locked could then be neither claimed nor taken back.
 */
export function frozenSessionsTask({ bus, log, settings }: Context): LeaderTask {
  const patienceMs = Math.min(Math.max(settings.etlTimeoutMs, LEAST_PATIENCE_MS), MOST_PATIENCE_MS);
  async function run(): Promise<void> {
    for (const client of await endFrozenSessions(bus.db, patienceMs))
      log.warn({ client }, 'Ended the database session of a process that had stopped answering');
  }
  return { everyMs: 2000, changesBus: true, run };
}
