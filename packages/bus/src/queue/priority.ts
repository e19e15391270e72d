import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { workQueues } from '../db/queue-tables.js';
import { workCondition } from '../db/work.js';

/** The priorities that operators have set, which outrank those in the media's messages. */
export async function readPriorities(sql: Sql, mediaIds: string[]): Promise<Map<string, number>> {
  const { rows } = await sql.query<{ id: string; priority: number }>(
    'SELECT media_id AS id, priority FROM les.media_priority WHERE media_id = ANY($1)',
    [mediaIds],
  );
  return new Map(rows.map(({ id, priority }) => [id, priority]));
}

/** Sets the priority of a media's waiting work, and of what the kit sends for it from now on. */
export async function setPriority(
  bus: Bus,
  sql: Sql,
  mediaId: string,
  priority: number,
): Promise<number> {
  await sql.query(
    `INSERT INTO les.media_priority VALUES ($1, $2)
     ON CONFLICT (media_id) DO UPDATE SET priority = excluded.priority`,
    [mediaId, priority],
  );
  let changed = 0;
  for (const queue of await workQueues(bus, sql)) {
    const { rowCount } = await sql.query(
      `UPDATE ${bus.table(queue)} SET "Priority" = $2
       WHERE "MediaID" = $1 AND "QueueItemAvailable" AND "Priority" <> $2 AND ${workCondition(bus)}`,
      [mediaId, priority],
    );
    changed += rowCount;
  }
  return changed;
}
