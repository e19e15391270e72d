import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { ROW_WAIT_MS, tryOnQueue } from '../db/queue-trouble.js';
import { queuesHolding } from '../db/search-queues.js';
import { workCondition } from '../db/work.js';

/** The priorities that operators have set, which outrank those in the media's messages. */
export async function readPriorities(sql: Sql, mediaIds: string[]): Promise<Map<string, number>> {
  const { rows } = await sql.query<{ id: string; priority: number }>(
    'SELECT media_id AS id, priority FROM les.media_priority WHERE media_id = ANY($1)',
    [mediaIds],
  );
  return new Map(rows.map(({ id, priority }) => [id, priority]));
}

/** Sets the priority of what the kit sends for a media from now on. */
export async function savePriority(sql: Sql, mediaId: string, priority: number): Promise<void> {
  await sql.query(
    `INSERT INTO les.media_priority VALUES ($1, $2)
     ON CONFLICT (media_id) DO UPDATE SET priority = excluded.priority`,
    [mediaId, priority],
  );
}

/** As `savePriority`, and for its waiting work too, in each queue that can be changed. */
export async function setPriority(
  bus: Bus,
  sql: Sql,
  mediaId: string,
  priority: number,
): Promise<number> {
  await savePriority(sql, mediaId, priority);
  let changed = 0;
  for (const queue of await queuesHolding(bus, sql, mediaId)) {
    await tryOnQueue(
      sql,
      queue,
      async () => {
        const { rowCount } = await sql.query(
          `UPDATE ${bus.table(queue)} SET "Priority" = $2
         WHERE "MediaID" = $1 AND "QueueItemAvailable" AND "Priority" <> $2 AND ${workCondition(bus)}`,
          [mediaId, priority],
        );
        changed += rowCount;
      },
      ROW_WAIT_MS,
    );
  }
  return changed;
}
