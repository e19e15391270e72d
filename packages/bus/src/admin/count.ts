import type { Bus } from '../db/bus.js';
import { filterCondition } from './scan.js';
import { sweep, type SweepRequest, type Swept } from './sweep.js';

/** How many messages an action with the same filter would find. */
export async function countMessages(
  bus: Bus,
  queue: string,
  request: SweepRequest & { waiting: boolean },
): Promise<Swept> {
  if (request.selector !== undefined)
    return sweep(bus, queue, request, async (_sql, ids) => ids.length);
  const [condition, values] = filterCondition(request, request.waiting);
  const { rows } = await bus.db.query<{ count: number }>(
    `SELECT count(*)::float8 AS count FROM ${bus.table(queue)} WHERE ${condition}`,
    values,
  );
  return { count: rows[0]!.count, remainder: null };
}
