import { workQueues, type Bus, type Sql } from '#bus';
import {} from './media-rows.js';

interface Depot {
  id: string;
  path: string;
}

/** The ids of those depots that a queued message or a dead letter names, by id or by path. */
export async function findNamedDepots(bus: Bus, sql: Sql, depots: Depot[]): Promise<Set<string>> {
  for (;;) {
    const queues = await workQueues(bus, sql);
    const sources = [
      `SELECT (row->>'DepotID')::uuid AS id, row->>'DepotFilename' AS path FROM les.dead_letter`,
      ...queues.map((queue) => `SELECT "DepotID", "DepotFilename" FROM ${bus.table(queue)}`),
    ];
    // One statement sees one moment, so a message cannot slip from one queue to another unseen.
    const { rows } = await sql.query<{ id: string }>(
      `WITH named AS MATERIALIZED (
         SELECT DISTINCT id, path FROM (${sources.join(' UNION ALL ')}) messages
         WHERE id = ANY($1::uuid[]) OR path = ANY($2::text[]))
       SELECT id FROM unnest($1, $2) AS depot (id, path)
       WHERE id IN (SELECT id FROM named) OR path IN (SELECT path FROM named)`,
      [depots.map(({ id }) => id), depots.map(({ path }) => path)],
    );
    // It could have slipped into a queue that was made meanwhile.
    const now = await workQueues(bus, sql);
    if (now.every((queue) => queues.includes(queue))) return new Set(rows.map(({ id }) => id));
  }
}

export async function isNamedByMessage(bus: Bus, sql: Sql, depot: Depot): Promise<boolean> {
  return (await findNamedDepots(bus, sql, [depot])).size > 0;
}
