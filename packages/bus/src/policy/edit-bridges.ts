import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { checkQueueName, ensureQueues, QueueError } from '../db/queue-tables.js';
import { copyQueueOf, type Bridge } from './bridge.js';
import { parseSelector } from './selector/index.js';

const COLUMNS = 'name, source, target, bus, selector';

export async function readBridges(sql: Sql): Promise<Bridge[]> {
  return (await sql.query<Bridge>(`SELECT ${COLUMNS} FROM les.bridge ORDER BY name`)).rows;
}

/** Adds a bridge or replaces the one of its name, and makes the queue in which its copies wait. */
export async function saveBridge(bus: Bus, sql: Sql, bridge: Bridge): Promise<void> {
  const { name, source, target, selector } = bridge;
  const copyQueue = copyQueueOf(bridge);
  [source, target].forEach(checkQueueName);
  if (source === copyQueue) throw new QueueError('A bridge cannot lead from a queue to itself.');
  const own = [source, copyQueue].find((q) => q === bus.statusQueue || q === bus.maintenanceQueue);
  if (own) throw new QueueError(`The queue “${own}” carries no work, so it cannot be bridged.`);
  if (selector !== null) parseSelector(bus.codec, selector);
  await ensureQueues(bus, sql, [copyQueue]);
  await sql.query(
    `INSERT INTO les.bridge (${COLUMNS}) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (name) DO UPDATE SET source = $2, target = $3, bus = $4, selector = $5`,
    [name, source, target, bridge.bus, selector],
  );
}

export async function removeBridge(sql: Sql, name: string): Promise<void> {
  await sql.query('DELETE FROM les.bridge WHERE name = $1', [name]);
}
