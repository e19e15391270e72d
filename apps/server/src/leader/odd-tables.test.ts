import { randomUUID } from 'node:crypto';
import { expect, test } from 'vitest';
import {
  createBusTables,
  installTap,
  listQueues,
  registerEtl,
  removeRoute,
  takeStatusRows,
} from '#bus';
import { setUpCatalog } from '#catalog';
import { addressOf, routes } from '#contract';
import { createState, type Settings } from '#monitor';
import { insertStatus } from '../../../../bench/lab/traffic.js';
import { depthOf, sendFiles } from '../../../../test/queues.js';
import { openTestBus, startTestServer } from '../../../../test/server.js';
import { measureQueues } from './measure.js';
import { findBacklog, foldBacklog } from './status-backlog.js';
import { dropForeignOrders } from './stored-orders.js';

const les = await startTestServer();

test('every table that Les makes has a key or a replica identity', async () => {
  await setUpCatalog(les.bus);
  await sendFiles(les.bus, 1);
  const { rows } = await les.bus.db.query(
    `SELECT relname, relreplident = 'f' OR EXISTS (SELECT FROM pg_index WHERE indrelid = c.oid AND indisprimary) AS keyed
     FROM pg_class c WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('les', 'public')`,
  );
  expect(rows.length).toBeGreaterThan(60);
  expect(rows.filter(({ keyed }) => !keyed)).toEqual([]);
});

test('a published route table is mended if Les made it, and explained if another did', async () => {
  const bus = await openTestBus();
  const prepare = () => bus.db.transaction((sql) => createBusTables(bus, sql));
  const remove = () => removeRoute(bus, bus.db, { routeId: 0, fileType: 146, queue: 'ocr' });
  await bus.db.query(
    'ALTER TABLE "ETLRoute" REPLICA IDENTITY DEFAULT; CREATE PUBLICATION everything FOR ALL TABLES',
  );
  await prepare();
  await remove();
  await bus.db.query(`DROP TABLE "ETLRoute"; CREATE TABLE "ETLRoute"
    ("LoadConfigurationID" integer, "FileTypeID" smallint, "ETLQueueName" text)`);
  await prepare();
  for (let starts = 0; starts < 2; starts++)
    await registerEtl(bus, { name: 'OCR', queue: 'ocr', stage: 9, fileTypes: [146] });
  await expect(remove()).rejects.toThrow(/in a publication.*REPLICA IDENTITY FULL/);
});

test.each(['.', '..'])('a queue named %s can be reached', async (queue) => {
  const { ids } = await sendFiles(les.bus, 1, { queue });
  const address = addressOf(routes.listMessages, { params: { queue }, query: { limit: 5 } });
  const { items } = await les.api(address.replace('/api/v1', ''));
  expect(items.map(({ id }) => id)).toEqual(ids);
});

test.each([
  [
    'partitioned',
    `CREATE TABLE les (LIKE "queue template" INCLUDING DEFAULTS) PARTITION BY HASH ("QueueItemID");
     CREATE TABLE a PARTITION OF les FOR VALUES WITH (MODULUS 2, REMAINDER 0);
     CREATE TABLE b PARTITION OF les FOR VALUES WITH (MODULUS 2, REMAINDER 1)`,
    'SELECT',
  ],
  [
    'inherited',
    'CREATE TABLE les (LIKE "queue template" INCLUDING DEFAULTS); CREATE TABLE a () INHERITS (les)',
    `WITH half AS (DELETE FROM ONLY les WHERE "QueueItemID" IN (SELECT "QueueItemID" FROM les OFFSET 200) RETURNING *)
     INSERT INTO a TABLE half`,
  ],
])(
  'a status queue that is %s gives up only the rows that were read',
  async (kind, create, spread) => {
    const bus = await openTestBus();
    await bus.db.query(`DROP TABLE les; ${create}`);
    await insertStatus({ bus, pool: bus.db }, 0, 400);
    await bus.db.query(spread);
    expect(await listQueues(bus, bus.db)).toEqual(['les', 'maintenance']);
    expect(await takeStatusRows(bus.db, bus.table('les'), 50)).toHaveLength(50);
    expect(await depthOf(bus, 'les')).toBe(350);
    const backlog = await findBacklog(bus, bus.db);
    expect(await bus.db.transaction((sql) => foldBacklog(bus, sql, backlog, 50))).toMatchObject({
      rows: 50,
    });
    const [status] = await measureQueues(bus);
    expect([status.waiting, status.bytes > 0]).toEqual([300, true]);
    if (kind === 'inherited') await expect(installTap(bus, 'les')).rejects.toThrow(/inherit/);
  },
);

test('after a restore, stored orders and copies come before all that is new', async () => {
  await les.stop();
  const { db } = les.bus;
  const orderAfterStart = async () => {
    const state = { ...createState({} as Settings), verboseOrder: [5, 0, 0] as const };
    await db.transaction((sql) => dropForeignOrders(sql, state));
    const { rows } = await db.query('SELECT xid::text FROM les.tap_row');
    return [state.verboseOrder[0], rows[0].xid];
  };
  await db.query("INSERT INTO les.tap_row (queue, place, places, xid) VALUES ($1, 1, 1, '6')", [
    randomUUID(),
  ]);
  expect(await orderAfterStart()).toEqual([5, '6']);
  // A restore writes every row afresh.
  await db.query('UPDATE les.setting SET value = value');
  expect(await orderAfterStart()).toEqual([0, '1']);
});
