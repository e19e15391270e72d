import { randomBytes } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { openTestBus } from '../../../../test/server.js';
import { ensureQueues, installTap, listTaps, removeTap, takeTapped, type Sql } from '../index.js';

let bus: Awaited<ReturnType<typeof openTestBus>>;
beforeAll(async () => {
  bus = await openTestBus();
});

async function tapped(capacity?: number, queue = `q${randomBytes(4).toString('hex')}`) {
  await bus.db.transaction((sql) => ensureQueues(bus, sql, [queue]));
  await installTap(bus, queue, capacity);
  const table = bus.table(queue);
  const insert = (count: number, sql: Sql = bus.db, name = 'name') =>
    sql.query(
      `INSERT INTO ${table} SELECT gen_random_uuid(), true, 5, -1, id, id, id, id, n, -n, 'md5', 7, 8, '{1,NULL}', $2, true, 'AAAA'
       FROM generate_series(1, $1::integer) n, gen_random_uuid() id`,
      [count, name],
    );
  const take = async () => takeTapped(bus.db, await listTaps(bus, bus.db), { only: queue });
  const state = async () => (await listTaps(bus, bus.db)).find((tap) => tap.queue === queue);
  const rows = async () => (await bus.db.query(`SELECT * FROM ${table} ORDER BY "Offset"`)).rows;
  return { queue, table, insert, take, state, rows };
}

test('it copies every column in the order of writing, whatever the queue is called', async () => {
  const { insert, take, rows } = await tapped(undefined, `Bob's "Big" \\ Queue`);
  await insert(3);
  const taken = await take();
  expect(taken.rows.map(({ row }) => row)).toEqual(await rows());
  expect(taken).toMatchObject({ more: false, rows: { length: 3 } });
  expect((await take()).rows).toEqual([]);
});

test('with nobody reading it fills, counts what it drops, and takes rows again once read', async () => {
  const { insert, take, state, rows } = await tapped(100);
  await insert(70);
  await insert(70);
  await insert(1);
  expect(await rows()).toHaveLength(141);
  expect(await state()).toMatchObject({ dropped: 41 });
  expect((await take()).rows).toHaveLength(100);

  await insert(100);
  expect((await take()).rows).toHaveLength(100);
  expect(await state()).toMatchObject({ dropped: 41, unread: 0 });
});

test('its bound is one of bytes too', async () => {
  const { insert, take, state } = await tapped(100);
  await insert(5, bus.db, 'x'.repeat(40 * 1024));
  expect((await take()).rows).toHaveLength(2);
  expect(await state()).toMatchObject({ dropped: 3 });
});

test('a backlog is read in batches, each of which gives its room back', async () => {
  const { insert, take, state } = await tapped(6000);
  await insert(6000);
  expect(await take()).toMatchObject({ more: true, rows: { length: 5000 } });
  await insert(10);
  expect(await take()).toMatchObject({ more: false, rows: { length: 1010 } });
  expect(await state()).toMatchObject({ dropped: 0 });
});

test('rows that are rolled back are not copied, and their room comes back', async () => {
  const { insert, take } = await tapped(100);
  const failing = bus.db.transaction((sql) => insert(100, sql).then(() => sql.query('SELECT 1/0')));
  await expect(failing).rejects.toThrow('division by zero');
  expect((await take()).rows).toEqual([]);
  await insert(100);
  expect((await take()).rows).toHaveLength(100);
});

test('a row that commits late is still read', async () => {
  const { insert, take } = await tapped();
  await bus.db.transaction(async (sql) => {
    await insert(1, sql, 'early');
    await insert(1, bus.db, 'late');
    expect((await take()).rows).toMatchObject([{ row: { DepotFilename: 'late' } }]);
  });
  expect((await take()).rows).toMatchObject([{ row: { DepotFilename: 'early' } }]);
});

test('a sender needs no right in the schema les', async () => {
  const { table, insert, take } = await tapped();
  const role = `sender_${randomBytes(4).toString('hex')}`;
  await bus.db.query(`CREATE ROLE ${role}; GRANT INSERT ON ${table} TO ${role}`);
  await bus.db.transaction(async (sql) => {
    await sql.query(`SET LOCAL ROLE ${role}; SET LOCAL search_path = ''`);
    const { rows } = await sql.query("SELECT has_schema_privilege('les', 'USAGE') AS may");
    expect(rows).toEqual([{ may: false }]);
    await insert(2, sql);
  });
  expect((await take()).rows).toHaveLength(2);
});

test('a sender is neither held up nor failed while the copies are locked', async () => {
  const { insert, state, rows } = await tapped();
  await bus.db.transaction(async (sql) => {
    await sql.query('LOCK TABLE les.tap_row');
    await insert(2);
  });
  expect(await rows()).toHaveLength(2);
  expect(await state()).toMatchObject({ dropped: 2 });
});

test('a sender succeeds when the copy is refused, and when the counters are gone', async () => {
  const { queue, insert, state, rows } = await tapped();
  await bus.db.query(`ALTER TABLE les.tap_row ADD CHECK (queue <> '${queue}')`);
  await insert(2);
  const { id, dropped } = (await state())!;
  expect(dropped).toBe(2);
  await bus.db.query(`DROP SEQUENCE les.tap_${id}_dropped, les.tap_${id}_written`);
  await insert(1);
  expect(await rows()).toHaveLength(3);
});

test('serializable senders do not conflict through it', async () => {
  const { insert, take } = await tapped();
  const senders = [bus.db.createClient(), bus.db.createClient()];
  for (const sender of senders) await sender.connect();
  for (const sender of senders) await sender.query('BEGIN ISOLATION LEVEL SERIALIZABLE');
  for (const sender of [...senders, ...senders]) await insert(1, sender as Sql);
  for (const sender of senders) await sender.query('COMMIT').finally(() => sender.end());
  expect((await take()).rows).toHaveLength(4);
});

test('installing twice copies once, and removing leaves nothing behind', async () => {
  const { queue, insert, take, state } = await tapped(200);
  const { id } = await installTap(bus, queue);
  await insert(1);
  expect(await state()).toMatchObject({ capacity: 200, unread: 1 });

  expect([await removeTap(bus, queue), await removeTap(bus, queue)]).toEqual([true, false]);
  await insert(1);
  expect([await state(), (await take()).rows]).toEqual([undefined, []]);
  const { rows } = await bus.db.query(`SELECT to_regclass('les.tap_${id}_read') AS counter`);
  expect(rows).toEqual([{ counter: null }]);
});

test('a tap goes with its queue, and a table that is no queue is refused', async () => {
  const { table, state } = await tapped();
  await bus.db.query(`DROP TABLE ${table}`);
  expect(await state()).toBeUndefined();
  await expect(installTap(bus, 'ETLRoute')).rejects.toThrow('There is no queue “ETLRoute”');
});
