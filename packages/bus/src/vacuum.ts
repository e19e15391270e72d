import type { Bus } from './bus.js';
import { listQueues } from './queues.js';

const DEAD_ROWS = 20_000;
/** The leader rewrites the few rows of its own tables many times a second. */
const OWN_DEAD_ROWS = 3000;
/** Vacuuming reads all of a queue's indexes, so a long queue waits until this share of it is dead. */
const DEAD_SHARE = 0.5;
const TIMEOUT_MS = 10 * 60_000;

/**
 * Vacuums the queues and Les's own tables, if this role owns them and many of their rows are dead.
 * Autovacuum looks only once a minute, by which time every poll has millions of dead rows to pass.
 */
export async function vacuumQueues(bus: Bus): Promise<void> {
  const { rows } = await bus.db.query<{ name: string }>(
    `SELECT format('%I.%I', n.nspname, c.relname) AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE (n.nspname = $1 AND c.relname = ANY($2) OR n.nspname = 'les' AND c.relkind = 'r')
       AND pg_has_role(c.relowner, 'USAGE')
       AND pg_stat_get_dead_tuples(c.oid) > CASE n.nspname WHEN $1 THEN ${DEAD_ROWS} ELSE ${OWN_DEAD_ROWS} END
                                            + ${DEAD_SHARE} * pg_stat_get_live_tuples(c.oid)`,
    [bus.schema, await listQueues(bus, bus.db)],
  );
  for (const { name } of rows)
    await bus.db.within(TIMEOUT_MS).query(`VACUUM (SKIP_LOCKED) ${name}`);
}
