import type { Bus } from './bus.js';
import { listQueues } from './queues.js';

const DEAD_ROWS = 20_000;
/** Vacuuming reads all of a queue's indexes, so a long queue waits until this share of it is dead. */
const DEAD_SHARE = 0.5;
const TIMEOUT_MS = 10 * 60_000;

/**
 * Vacuums the queues that this role owns and that many rows have left. Autovacuum looks only once a
 * minute, by which time a busy queue holds millions of dead rows that every poll has to pass.
 */
export async function vacuumQueues(bus: Bus): Promise<void> {
  const { rows } = await bus.db.query<{ name: string }>(
    `SELECT c.relname AS name FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = $1 AND c.relname = ANY($2) AND pg_has_role(c.relowner, 'USAGE')
       AND pg_stat_get_dead_tuples(c.oid) > ${DEAD_ROWS} + ${DEAD_SHARE} * pg_stat_get_live_tuples(c.oid)`,
    [bus.schema, await listQueues(bus, bus.db)],
  );
  for (const { name } of rows)
    await bus.db.within(TIMEOUT_MS).query(`VACUUM (SKIP_LOCKED) ${bus.table(name)}`);
}
