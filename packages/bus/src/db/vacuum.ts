import type { Bus } from './bus.js';
import { isMissingTable } from './errors.js';
import { listQueues } from './queue-tables.js';

const DEAD_ROWS = 20_000;
/** The leader rewrites the few rows of its own tables many times a second. */
const OWN_DEAD_ROWS = 3000;
/** Vacuuming reads all of a queue's indexes, so a long queue waits until this share of it is dead. */
const DEAD_SHARE = 0.5;
/**
 * A vacuum that comes just before a flood's last rows go cannot shorten the table, and leaves too
 * few dead rows to bring on another. So a queue that was left this long, with fewer rows than
 * pages, gets one anyway. It waits a millisecond for each page, in case a last row never goes.
 */
const LEFT_PAGES = 256;
const TIMEOUT_MS = 10 * 60_000;

/**
 * Vacuums the queues and Les's own tables, if this role owns them and many of their rows are dead.
 * Autovacuum looks only once a minute, by which time every poll has millions of dead rows to pass.
 */
export async function vacuumQueues(bus: Bus): Promise<void> {
  const { rows } = await bus.db.query<{ name: string; leftLong: boolean }>(
    `SELECT format('%I.%I', n.nspname, c.relname) AS name, left_long AS "leftLong"
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace,
          pg_stat_get_dead_tuples(c.oid) AS dead, pg_stat_get_live_tuples(c.oid) AS live,
          coalesce(n.nspname = $1 AND dead > 0 AND c.relpages > greatest(${LEFT_PAGES}, live)
                   AND pg_stat_get_last_vacuum_time(c.oid) < now() - c.relpages * interval '1 ms',
                   false) AS left_long
     WHERE (n.nspname = $1 AND c.relname = ANY($2) OR n.nspname = 'les' AND c.relkind = 'r')
       AND pg_has_role(c.relowner, 'USAGE')
       AND (left_long OR dead > CASE n.nspname WHEN $1 THEN ${DEAD_ROWS} ELSE ${OWN_DEAD_ROWS} END
                                + ${DEAD_SHARE} * live)`,
    [bus.schema, await listQueues(bus, bus.db)],
  );
  for (const { name, leftLong } of rows) {
    // Left to choose, PostgreSQL spares the indexes for a few dead rows, and then keeps their pages.
    const cleanup = leftLong ? ', INDEX_CLEANUP ON' : '';
    await bus.db
      .within(TIMEOUT_MS)
      .query(`VACUUM (SKIP_LOCKED${cleanup}) ${name}`)
      .catch((error: unknown) => {
        if (!isMissingTable(error)) throw error;
      });
  }
}
