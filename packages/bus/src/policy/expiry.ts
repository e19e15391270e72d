import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { listQueues } from '../db/queue-tables.js';
import { tryOnQueue } from '../db/queue-trouble.js';
import { setAsideSelected } from '../ledger/dead-letters.js';
import { currentRules } from './current-rules.js';
import { notHalted } from './halts.js';

const CHUNK = 500;
/** A path may be megabytes long, and each row passes through memory. */
const CHUNK_BYTES = 2 ** 24;
const REASON = 'It expired: it waited longer than its queue allows.';

/**
 * Notes the time, and thins the older marks so that each gap is within about 2% of its age. Marks that
 * came through a restore are dropped: every row has a new transaction then, and its wait starts again.
 */
async function mark(sql: Sql, longestMs: number): Promise<void> {
  await sql.query(
    `WITH added AS (
       INSERT INTO les.transaction_mark (next_xid) VALUES (pg_snapshot_xmax(pg_current_snapshot())))
     DELETE FROM les.transaction_mark
     WHERE id % (2 ^ floor(log(2, greatest(extract(epoch FROM now() - at) / 100, 1))))::bigint <> 0
        OR at < (SELECT max(at) FROM les.transaction_mark WHERE at < now() - $1 * interval '1 ms')
        OR EXISTS (SELECT FROM les.transaction_mark WHERE xmin <> written_by::xid)`,
    [longestMs],
  );
}

async function expireSome(bus: Bus, sql: Sql, queue: string, afterMs: number): Promise<number> {
  const table = bus.table(queue);
  const overdue = `SELECT "QueueItemID", octet_length("DepotFilename") AS bytes FROM ${table}
    WHERE "QueueItemAvailable" AND ${notHalted(bus)} AND age(xmin) > (
      SELECT age(next_xid::xid) FROM les.transaction_mark WHERE at <= now() - $2 * interval '1 ms'
      ORDER BY at DESC LIMIT 1)
    LIMIT ${CHUNK} FOR UPDATE SKIP LOCKED`;
  const select = `WITH overdue AS (${overdue}),
    summed AS (SELECT *, sum(bytes) OVER (ROWS UNBOUNDED PRECEDING) - bytes AS before FROM overdue)
    SELECT "QueueItemID" FROM summed WHERE before < ${CHUNK_BYTES}`;
  let count = 0;
  await tryOnQueue(sql, queue, async () => {
    count = await setAsideSelected(bus, sql, queue, [select, afterMs], { reason: REASON });
  });
  return count;
}

/**
 * Turns messages that have waited too long into dead letters. Call it about once a second. A message's
 * age is that of the transaction that last wrote its row, so it holds for any sender, on one clock.
 */
export async function expireMessages(bus: Bus, forMs = 5000): Promise<number> {
  const { db } = bus;
  const rules = await currentRules(bus, db);
  if (!rules.expiring) return 0;
  const expiring = (await listQueues(bus, db)).flatMap((queue) => {
    const afterMs = rules.settingsOf(queue).expireAfterMs;
    return afterMs === null ? [] : { queue, afterMs };
  });
  await mark(db, Math.max(0, ...expiring.map(({ afterMs }) => afterMs)));
  const deadline = performance.now() + forMs;
  let total = 0;
  for (const { queue, afterMs } of expiring) {
    let count: number;
    do total += count = await db.transaction((sql) => expireSome(bus, sql, queue, afterMs));
    while (count > 0 && performance.now() < deadline);
  }
  return total;
}
