import { pause } from '#base';
import type { QueueRow } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { describeError } from '../db/errors.js';
import { ensureQueues } from '../db/queue-tables.js';
import { countWorkRows, excludedQueues } from '../db/work.js';
import { postNotices } from '../ledger/notices.js';
import { copyQueueOf, type Bridge } from '../policy/bridge.js';
import { currentRules } from '../policy/current-rules.js';
import { readBridges } from '../policy/edit-bridges.js';
import { demandRoom } from '../policy/room.js';
import { insertRows } from '../queue/send.js';
import { Consumer } from './consumer.js';
import { QueueListener } from './queue-listener.js';

const BATCH_SIZE = 200;
const RETRY_MS = 1000;
/** Receipts outlive their use only after a crash between the two commits. */
const RECEIPT_KEPT = '30 days';

/** Puts rows on the second bus and counts them as Sent there, but for those that it has had before. */
async function land(far: Bus, sql: Sql, queue: string, rows: QueueRow[]): Promise<void> {
  const { rows: receipts } = await sql.query<{ id: string }>(
    `INSERT INTO les.bridge_receipt SELECT unnest($1::uuid[])
     ON CONFLICT DO NOTHING RETURNING item_id AS id`,
    [rows.map((row) => row.QueueItemID)],
  );
  const unseen = new Set(receipts.map(({ id }) => id));
  const fresh = rows.filter((row) => unseen.has(row.QueueItemID));
  if (fresh.length === 0) return;
  await ensureQueues(far, sql, [queue]);
  await demandRoom(far, sql, await currentRules(far, sql), new Map([[queue, fresh.length]]));
  await insertRows(
    far,
    sql,
    queue,
    fresh.map((row) => ({ ...row, QueueItemAvailable: true })),
  );
  if ((await excludedQueues(sql)).has(queue)) return;
  await postNotices(
    sql,
    [...countWorkRows(far, fresh)].map(([mediaId, sent]) => ({ type: 'books', mediaId, sent })),
  );
}

async function forgetReceipts(sql: Sql, rows: QueueRow[]): Promise<void> {
  await sql.query(
    `DELETE FROM les.bridge_receipt WHERE item_id = ANY($1) OR at < now() - $2::interval`,
    [rows.map((row) => row.QueueItemID), RECEIPT_KEPT],
  );
}

/** Returns false if nothing was waiting. */
async function carryBatch(consumer: Consumer, far: Bus, target: string): Promise<boolean> {
  if (!(await consumer.hasWork())) return false;
  // The second bus is tried before anything is claimed, so while it is down no row is touched.
  await far.prepare();
  await far.db.query('SELECT');
  const { maxLength } = (await currentRules(far, far.db)).settingsOf(target);
  const held = await consumer.take(Math.min(BATCH_SIZE, maxLength ?? Infinity));
  if (!held) return false;
  await far.db.transaction(async (sql) => {
    await land(far, sql, target, held.rows);
    // A forwarder that was replaced while frozen must not land rows whose receipts are gone again.
    await consumer.keepAlive(held);
  });
  await consumer.finish(held);
  await forgetReceipts(far.db, held.rows);
  return true;
}

/**
 * Carries a bridge's copies to the second bus, once each, until the signal aborts. To Les it is an ETL
 * like any other: it reports what it has received, and why it cannot get on. Run one for each bridge.
 */
export async function forward(
  bus: Bus,
  bridge: Bridge,
  openFar: () => Bus,
  signal: AbortSignal,
): Promise<void> {
  const queue = copyQueueOf(bridge);
  const consumer = new Consumer(bus, queue, `Bridge ${bridge.name}`);
  const listener = new QueueListener(bus, queue, signal);
  async function recover(trouble: string): Promise<void> {
    // A bridge that was just removed took its queue with it, and recovering would make that again.
    if (!(await readBridges(bus.db)).some((each) => copyQueueOf(each) === queue)) return;
    await consumer.recover();
    await consumer.setTrouble(trouble);
  }
  while (!signal.aborted) {
    try {
      const wait = listener.listen();
      const carried = await carryBatch(consumer, openFar(), bridge.target);
      await consumer.setTrouble(null);
      if (carried) continue;
      await consumer.rest();
      await wait(signal);
    } catch (error) {
      const trouble = `copies are not reaching the bus “${bridge.bus}”: ${describeError(error)}`;
      await recover(trouble).catch(() => {});
      await pause(RETRY_MS, signal);
    }
  }
  await consumer.close().catch(() => {});
}
