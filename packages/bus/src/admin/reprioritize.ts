import type { Bus } from '../db/bus.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';
import { TimelineLine, touchedColumns, type Touched } from './timeline-line.js';

/** Changes the priority of waiting messages. What the kit sends for them inherits it. */
export function reprioritizeMessages(
  bus: Bus,
  queue: string,
  priority: number,
  request: SweepRequest,
): Promise<Swept> {
  const timeline = new TimelineLine(
    'priority',
    (messages) =>
      `${request.by} set the priority of ${messages} in the queue “${queue}” to ${priority}.`,
  );
  return sweep(bus, queue, { ...request, waiting: true }, async (sql, ids) => {
    const { rows } = await sql.query<Touched>(
      `UPDATE ${bus.table(queue)} SET "Priority" = $2
       WHERE "QueueItemID" = ANY($1) AND "QueueItemAvailable" AND "Priority" <> $2
       RETURNING ${touchedColumns(bus, queue)}`,
      [ids, priority],
    );
    await timeline.add(sql, rows);
    return rows.length;
  });
}
