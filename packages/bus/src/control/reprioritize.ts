import type { Bus } from '../bus.js';
import { Journal, touchedColumns, type Touched } from './journal.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';

/** Changes the priority of waiting messages. What the kit sends for them inherits it. */
export function reprioritizeMessages(
  bus: Bus,
  queue: string,
  priority: number,
  request: SweepRequest,
): Promise<Swept> {
  const journal = new Journal(
    'priority',
    (messages) =>
      `${request.by} set the priority of ${messages} in the queue “${queue}” to ${priority}.`,
  );
  return sweep(bus, queue, { ...request, waiting: true }, async (sql, ids) => {
    const { rows } = await sql.query<Touched>(
      `UPDATE ${bus.table(queue)} SET "Priority" = $2
       WHERE "QueueItemID" = ANY($1) AND "QueueItemAvailable" AND "Priority" <> $2
       RETURNING ${touchedColumns(bus)}`,
      [ids, priority],
    );
    await journal.add(sql, rows);
    return rows.length;
  });
}
