import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import {
  filterCondition,
  LIGHT_COLUMNS,
  selecting,
  type LightRow,
  type MessageFilter,
} from './scan.js';

/** The ids that a sweep has yet to look at: above `after`, up to and including `until`. */
export interface Remainder {
  after: string | null;
  until: string;
}

export interface SweepRequest extends MessageFilter {
  /** Who asks, for the timelines and reports of the loads concerned. */
  by: string;
  remainder?: Remainder;
  /** After this long it stops, and returns the remainder. */
  forMs?: number;
}

export interface Swept {
  count: number;
  remainder: Remainder | null;
}

const CHUNK = 2000;

async function everything(bus: Bus, queue: string): Promise<Remainder | undefined> {
  const { rows } = await bus.db.query<Remainder>(
    `SELECT NULL AS after, "QueueItemID" AS until FROM ${bus.table(queue)} ORDER BY 2 DESC LIMIT 1`,
  );
  return rows[0];
}

/**
 * Hands the matching messages to `act`, some at a time and each lot in a short transaction of its own,
 * so the books are right wherever it is cut off. It stops at the last id that the queue held when it
 * began, so a busy sender cannot keep it going. `act` must check that each row is still as it was found.
 */
export async function sweep(
  bus: Bus,
  queue: string,
  request: SweepRequest & { waiting: boolean },
  act: (sql: Sql, ids: string[]) => Promise<number>,
): Promise<Swept> {
  const selects = selecting(bus, queue, request);
  const columns = request.selector === undefined ? '"QueueItemID"' : LIGHT_COLUMNS;
  const [condition, values] = filterCondition(request, request.waiting);
  const deadline = performance.now() + (request.forMs ?? 20_000);
  let remainder = request.remainder ?? (await everything(bus, queue));
  let count = 0;
  while (remainder) {
    const { rows } = await bus.db.query<LightRow>(
      `SELECT ${columns} FROM ${bus.table(queue)}
       WHERE ${condition} AND ($4::uuid IS NULL OR "QueueItemID" > $4) AND "QueueItemID" <= $5
       ORDER BY "QueueItemID" LIMIT ${CHUNK}`,
      [...values, remainder.after, remainder.until],
    );
    const ids: string[] = [];
    for (const row of rows) {
      if (await selects(row)) ids.push(row.QueueItemID);
      remainder = { ...remainder, after: row.QueueItemID };
      if (performance.now() > deadline) break;
    }
    if (ids.length > 0) count += await bus.db.transaction((sql) => act(sql, ids));
    if (rows.length < CHUNK && (rows.at(-1)?.QueueItemID ?? remainder.after) === remainder.after)
      break;
    if (performance.now() > deadline) return { count, remainder };
  }
  return { count, remainder: null };
}
