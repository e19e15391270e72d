import type { Bus } from '../db/bus.js';
import {
  decode,
  filterCondition,
  isCut,
  LIGHT_COLUMNS,
  readRow,
  selecting,
  type LightRow,
  type MessageFilter,
  type Reading,
} from './scan.js';

/** Where a row stands in the order of delivery. */
export interface Place {
  priority: number;
  id: string;
}

export interface BrowseRequest extends MessageFilter {
  waiting: boolean;
  limit: number;
  after?: Place;
  /** A search that has not filled its page by then returns what it has, and where to go on. */
  forMs?: number;
}

export type Browsed = Reading & { row: LightRow };

const CHUNK = 1000;
const ORDER = 'ORDER BY "Priority" DESC, "QueueItemID" LIMIT $4';

async function rowsAfter(
  bus: Bus,
  queue: string,
  request: BrowseRequest,
  after: Place | undefined,
  limit: number,
): Promise<LightRow[]> {
  const [condition, values] = filterCondition(request, request.waiting);
  const select = `SELECT ${LIGHT_COLUMNS} FROM ${bus.table(queue)} WHERE ${condition}`;
  // The two keys run in opposite directions, so one condition with OR could not start inside the index.
  const { rows } = await bus.db.query<LightRow>(
    after
      ? `(${select} AND "Priority" = $5 AND "QueueItemID" > $6 ${ORDER})
         UNION ALL (${select} AND "Priority" < $5 ${ORDER}) ${ORDER}`
      : `${select} ${ORDER}`,
    [...values, limit, ...(after ? [after.priority, after.id] : [])],
  );
  return rows;
}

/** Cutting a row may be what made it unreadable, so the fault is judged on the whole. */
async function read(bus: Bus, queue: string, row: LightRow): Promise<Browsed> {
  const reading = decode(bus, queue, row);
  const whole = reading.fault && isCut(row) && (await readRow(bus, queue, row.QueueItemID));
  return { row, ...(whole ? decode(bus, queue, whole) : reading) };
}

/** A page of messages in the order of delivery. It takes and locks nothing. */
export async function browse(
  bus: Bus,
  queue: string,
  request: BrowseRequest,
): Promise<{ found: Browsed[]; next: Place | null }> {
  const { limit, forMs = 1500 } = request;
  const selects = selecting(bus, queue, request);
  const chunk = request.selector === undefined ? limit + 1 : CHUNK;
  const deadline = performance.now() + forMs;
  const found: Browsed[] = [];
  for (let place = request.after; ;) {
    const rows = await rowsAfter(bus, queue, request, place, chunk);
    for (const row of rows) {
      const late =
        request.selector !== undefined && place !== request.after && performance.now() > deadline;
      if (found.length === limit || late) return { found, next: place! };
      if (await selects(row)) found.push(await read(bus, queue, row));
      place = { priority: row.Priority, id: row.QueueItemID };
    }
    if (rows.length < chunk) return { found, next: null };
  }
}
