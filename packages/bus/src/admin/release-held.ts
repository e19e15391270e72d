import type { Bus } from '../db/bus.js';
import { wakeConsumers } from '../db/wake.js';
import { postNotices } from '../ledger/notices.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';
import { countByMedia, TimelineLine, touchedColumns, type Touched } from './timeline-line.js';

/**
 * Puts back held messages whose holder is unknown. With `claimed`, it also takes back every claim that
 * holds one of the messages, whole, and so refuses that process's acknowledgement. No try is counted.
 */
export function releaseMessages(
  bus: Bus,
  queue: string,
  request: SweepRequest & { claimed?: boolean },
): Promise<Swept> {
  const timeline = new TimelineLine(
    'retried',
    (messages) => `${request.by} put back ${messages} held in the queue “${queue}”.`,
  );
  return sweep(bus, queue, { ...request, waiting: false }, async (sql, ids) => {
    const { rows: claims } = await sql.query<{ ids: string[] }>(
      'DELETE FROM les.claim WHERE $3 AND queue = $1 AND item_ids && $2 RETURNING item_ids AS ids',
      [queue, ids, request.claimed ?? false],
    );
    const owned = new Set(claims.flatMap((claim) => claim.ids));
    // Locked first, so that the next statement sees the claim of any row that has just been taken again.
    const { rows: held } = await sql.query<{ id: string }>(
      `SELECT "QueueItemID" AS id FROM ${bus.table(queue)}
       WHERE "QueueItemID" = ANY($1) AND NOT "QueueItemAvailable" FOR UPDATE SKIP LOCKED`,
      [ids],
    );
    const { rows } = await sql.query<Touched>(
      `UPDATE ${bus.table(queue)} SET "QueueItemAvailable" = true
       WHERE "QueueItemID" = ANY($2) AND NOT "QueueItemAvailable"
         AND "QueueItemID" NOT IN (SELECT unnest(item_ids) FROM les.claim WHERE queue = $1)
       RETURNING ${touchedColumns(bus, queue)}`,
      [queue, [...owned, ...held.map(({ id }) => id)]],
    );
    const mediaIds = [...countByMedia(rows.filter(({ id }) => !owned.has(id))).keys()];
    await postNotices(
      sql,
      mediaIds.map((mediaId) => ({ type: 'released', mediaId, queues: [queue] })),
    );
    await timeline.add(sql, rows);
    await wakeConsumers(sql, queue);
    return rows.length;
  });
}
