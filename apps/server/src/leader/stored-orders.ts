/**
 * Status messages are put in order by the ids of their transactions. After a restore into another
 * cluster, the orders that were stored cannot be compared with new ones, so they are put before all.
 */
import type { Sql } from '#bus';
import { BEFORE_ALL, type State } from '#monitor';

/** The setting holds the id of the transaction that wrote it, which a restore makes untrue. */
async function wasRestored(sql: Sql): Promise<boolean> {
  const { rowCount } = await sql.query(
    `WITH stamped AS (
       INSERT INTO les.setting VALUES ('written by', to_jsonb(pg_current_xact_id()::xid::text))
       ON CONFLICT (name) DO UPDATE SET value = excluded.value)
     SELECT FROM les.setting WHERE name = 'written by' AND value <> to_jsonb(xmin::text)`,
  );
  return rowCount > 0;
}

/** Call it outside any savepoint. A store that an earlier release dumped shows only by ids from the future. */
export async function dropForeignOrders(sql: Sql, state: State): Promise<void> {
  const restored = await wasRestored(sql);
  const { rows } = await sql.query<{ next: number }>(
    `WITH now AS (SELECT pg_snapshot_xmax(pg_current_snapshot()) AS next),
     -- Copies then follow the order of their own ids.
     copies AS (UPDATE les.tap_row SET xid = '1'
                WHERE $1 OR EXISTS (SELECT FROM les.tap_row, now WHERE xid >= next))
     SELECT next::text::float8 FROM now`,
    [restored],
  );
  const highest = restored ? 0 : rows[0]!.next;
  if (state.verboseOrder[0] > highest) state.verboseOrder = BEFORE_ALL;
  for (const process of state.processes.values()) {
    if (process.newest[0] <= highest) continue;
    process.newest = process.stageOrder = BEFORE_ALL;
    process.runs = process.runs
      .slice(-1)
      .map((run) => ({ ...run, from: BEFORE_ALL, to: BEFORE_ALL }));
  }
}
