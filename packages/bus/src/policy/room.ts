import type { QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { QueueError } from '../db/queue-tables.js';
import { setAside } from '../ledger/dead-letters.js';
import { notHalted } from './halts.js';
import type { Rules } from './rules.js';

/** A queue is at its maximum length, so nothing was sent. */
export class QueueFullError extends QueueError {
  constructor(
    readonly queue: string,
    readonly maxLength: number,
    /** The queue's settings ask a sender to wait and try again. */
    readonly mayWait: boolean,
  ) {
    super(
      `The queue “${queue}” has no room: at most ${maxLength.toLocaleString('en-US')} may wait in it`,
    );
  }
}

/**
 * How many more may wait. It counts no further than the maximum, however long the queue is. A paused
 * load's rows take no room, since nobody would ever make room by taking them.
 */
export async function roomIn(
  bus: Bus,
  sql: Sql,
  queue: string,
  maxLength: number,
): Promise<number> {
  const { rows } = await sql.query<{ waiting: number }>(
    `SELECT count(*)::float8 AS waiting
     FROM (SELECT FROM ${bus.table(queue)} WHERE "QueueItemAvailable" AND ${notHalted(bus)}
           LIMIT $1) AS waiting`,
    [maxLength],
  );
  return maxLength - rows[0]!.waiting;
}

/** Senders take turns until they commit, so that two cannot both be given the last place. */
async function reserve(bus: Bus, sql: Sql, queue: string, maxLength: number): Promise<number> {
  await sql.query("SELECT pg_advisory_xact_lock(hashtext('les room'), hashtext($1))", [
    bus.table(queue),
  ]);
  return roomIn(bus, sql, queue, maxLength);
}

/** The queues that each open transaction has been let into. */
const admitted = new WeakMap<Sql, Set<string>>();

/**
 * Throws unless each queue has room for its count. Where senders wait, a transaction with more than
 * could ever fit is let in whole, once its first part fits or the queue is empty.
 */
export async function demandRoom(
  bus: Bus,
  sql: Sql,
  rules: Rules,
  counts: Map<string, number>,
): Promise<void> {
  const entered = admitted.get(sql) ?? new Set();
  // Locks are taken in one order, so that senders cannot deadlock.
  for (const queue of [...counts.keys()].sort()) {
    const { maxLength, whenFull } = rules.settingsOf(queue);
    if (maxLength === null || entered.has(queue)) continue;
    const mayWait = whenFull === 'wait';
    const needed = Math.min(counts.get(queue)!, mayWait ? maxLength : Infinity);
    if ((await reserve(bus, sql, queue, maxLength)) < needed)
      throw new QueueFullError(queue, maxLength, mayWait);
    if (mayWait && sql !== bus.db) admitted.set(sql, entered.add(queue));
  }
}

/** What to do about rows for queues that may be full. It may take rows out of their lists. */
export type Overflow = (
  bus: Bus,
  sql: Sql,
  rules: Rules,
  rows: Map<string, QueueRow[]>,
) => Promise<void>;

/** For a sender that still has its messages, and can be told no. */
export const refuseAll: Overflow = (bus, sql, rules, rows) =>
  demandRoom(bus, sql, rules, new Map([...rows].map(([queue, { length }]) => [queue, length])));

/**
 * For an ETL, whose work is done and would only be refused again. What does not fit becomes dead
 * letters of the full queue, so the load shows errors and a retry delivers them.
 */
export const setAsideExcess: Overflow = async (bus, sql, rules, rows) => {
  for (const queue of [...rows.keys()].sort()) {
    const { maxLength, whenFull } = rules.settingsOf(queue);
    if (maxLength === null || whenFull === 'wait') continue;
    const excess = rows.get(queue)!.splice(await reserve(bus, sql, queue, maxLength));
    const reason = `It was refused: the queue was at its maximum length of ${maxLength}.`;
    await setAside(
      bus,
      sql,
      queue,
      excess.map((row) => ({ row, reason, tries: 0 })),
    );
  }
};
