import type { Bus } from '../db/bus.js';
import { COLUMN_LIST, QueueError } from '../db/queue-tables.js';
import { wakeConsumers } from '../db/wake.js';
import { excludedQueues } from '../db/work.js';
import { bookMovedMessages } from './moved-messages.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';
import { recordRemoval, TimelineLine, touchedColumns, type Touched } from './timeline-line.js';

/** Moves waiting messages to a queue that exists, whatever its maximum length. Bridges do not see them. */
export async function moveMessages(
  bus: Bus,
  from: string,
  to: string,
  request: SweepRequest,
): Promise<Swept> {
  if (from === to) throw new QueueError(`The messages are in the queue “${to}” already.`);
  const own = [from, to].find(
    (queue) => queue === bus.statusQueue || queue === bus.maintenanceQueue,
  );
  if (own)
    throw new QueueError(
      `Nothing can be moved to or from the queue “${own}”, which carries no work.`,
    );
  const excluded = await excludedQueues(bus.db);
  if (excluded.has(from) !== excluded.has(to))
    throw new QueueError(
      'Messages cannot be moved between a queue that is part of loads and one that is not.',
    );
  const target = bus.table(to);
  const timeline = new TimelineLine(
    'moved',
    (messages) => `${request.by} moved ${messages} from the queue “${from}” to “${to}”.`,
  );
  // Another sender may have given a message the same id in both queues.
  const freeId = `CASE WHEN EXISTS (SELECT FROM ${target} t WHERE t."QueueItemID" = taken."QueueItemID")
    THEN gen_random_uuid() ELSE "QueueItemID" END`;

  return sweep(bus, from, { ...request, waiting: true }, async (sql, ids) => {
    const { rows } = await sql.query<Touched>(
      `WITH taken AS (
         DELETE FROM ${bus.table(from)} WHERE "QueueItemID" = ANY($1) AND "QueueItemAvailable"
         RETURNING ${COLUMN_LIST}),
       due AS (
         UPDATE les.attempt SET not_before = NULL, blocked = false
         WHERE queue = $2 AND item_id IN (SELECT "QueueItemID" FROM taken))
       INSERT INTO ${target} (${COLUMN_LIST})
       SELECT ${COLUMN_LIST.replace('"QueueItemID"', () => freeId)} FROM taken
       RETURNING ${touchedColumns(bus, from)}`,
      [ids, from],
    );
    await recordRemoval(sql, from, rows);
    await bookMovedMessages(sql, from, to, rows);
    await timeline.add(sql, rows);
    await wakeConsumers(sql, to);
    return rows.length;
  });
}
