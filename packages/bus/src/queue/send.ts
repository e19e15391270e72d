import { v7 as uuidv7 } from 'uuid';
import { isWork, mediaOf, type Message, type MessageRow, type QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { COLUMN_LIST, ensureQueues, QueueError } from '../db/queue-tables.js';
import { wakeConsumers } from '../db/wake.js';
import { excludedQueues } from '../db/work.js';
import { postNotices } from '../ledger/notices.js';
import { currentRules } from '../policy/current-rules.js';
import { refuseAll, setAsideExcess, type Overflow } from '../policy/room.js';
import { loadRouter } from '../policy/routes.js';

export interface Outgoing {
  message: Message;
  /** Sends it here alone, instead of by its routes. */
  queue?: string;
}

export interface Delivered {
  /** The id of the queue row. */
  id: string;
  queue: string;
  message: Message;
}

/** Inline contents make rows large; this keeps one statement's parameter to tens of megabytes. */
const ROWS_PER_STATEMENT = 1000;

/** Time-ordered ids make equal priorities come out first in, first out. */
export function newQueueRow(row: MessageRow): QueueRow {
  return { QueueItemID: uuidv7(), QueueItemAvailable: true, ...row };
}

/** Inserts rows as they are, into a queue that exists. It counts nothing. */
export async function insertRows(
  bus: Bus,
  sql: Sql,
  queue: string,
  rows: QueueRow[],
): Promise<void> {
  const table = bus.table(queue);
  for (let start = 0; start < rows.length; start += ROWS_PER_STATEMENT) {
    await sql.query(
      `INSERT INTO ${table} (${COLUMN_LIST})
       SELECT ${COLUMN_LIST} FROM json_populate_recordset(NULL::${table}, $1)`,
      [JSON.stringify(rows.slice(start, start + ROWS_PER_STATEMENT))],
    );
  }
  if (rows.length > 0 && queue !== bus.statusQueue) await wakeConsumers(sql, queue);
}

function fixedQueue(bus: Bus, { message, queue }: Outgoing): string | undefined {
  if (queue !== undefined) return queue;
  if (message.kind === 'status') return bus.statusQueue;
  if (message.kind === 'maintenance') return bus.maintenanceQueue;
  if (message.dontRoute) throw new QueueError('A message marked dont_route needs a queue to go to');
  return undefined;
}

/** Like `send`, for a caller that reports Sent in status messages of its own. */
export async function deliver(
  bus: Bus,
  sql: Sql,
  outgoing: Outgoing[],
  overflow: Overflow = setAsideExcess,
): Promise<Delivered[]> {
  const rules = await currentRules(bus, sql);
  const delivered: Delivered[] = [];
  const rowsByQueue = new Map<string, QueueRow[]>();
  let router: ((message: Message) => string[]) | undefined;

  for (const item of outgoing) {
    const { message } = item;
    const fixed = fixedQueue(bus, item);
    const queues = fixed === undefined ? (router ??= await loadRouter(bus, sql))(message) : [fixed];
    if (queues.length === 0) continue;
    const encoded = bus.codec.encodeRow(message);
    for (const queue of rules.withBridged(message, queues)) {
      const row = newQueueRow(encoded);
      if (!rowsByQueue.get(queue)?.push(row)) rowsByQueue.set(queue, [row]);
      delivered.push({ id: row.QueueItemID, queue, message });
    }
  }

  if (rowsByQueue.size > 0) await ensureQueues(bus, sql, [...rowsByQueue.keys()]);
  if (rules.limited) await overflow(bus, sql, rules, rowsByQueue);
  for (const [queue, rows] of rowsByQueue) await insertRows(bus, sql, queue, rows);
  return delivered;
}

/** How many of these messages are work, for each media. */
export function countWork(messages: Iterable<Message>): Map<string, number> {
  const counts = new Map<string, number>();
  for (const message of messages) {
    const mediaId = isWork(message) ? mediaOf(message) : null;
    if (mediaId) counts.set(mediaId, (counts.get(mediaId) ?? 0) + 1);
  }
  return counts;
}

/** How many of these copies count as Sent, for each media. */
export function countSent(delivered: Delivered[], excluded: Set<string>): Map<string, number> {
  return countWork(
    delivered.filter(({ queue }) => !excluded.has(queue)).map(({ message }) => message),
  );
}

/** Counts copies as Sent, for a sender that writes no status messages. */
export async function bookSent(sql: Sql, delivered: Delivered[]): Promise<void> {
  const counts = countSent(delivered, await excludedQueues(sql));
  await postNotices(
    sql,
    [...counts].map(([mediaId, sent]) => ({ type: 'books', mediaId, sent })),
  );
}

/**
 * Puts messages on the bus, creating any queue that is missing, and counts each copy that is work
 * as Sent for its media. Call it inside a transaction, so that the rows and the count go together.
 * Throws a QueueFullError if a queue has no room.
 */
export async function send(bus: Bus, sql: Sql, outgoing: Outgoing[]): Promise<Delivered[]> {
  const delivered = await deliver(bus, sql, outgoing, refuseAll);
  await bookSent(sql, delivered);
  return delivered;
}
