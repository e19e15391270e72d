import { expect, test } from 'vitest';
import { depthOf, sendFiles } from '../../../../test/queues.js';
import { openTestBus } from '../../../../test/server.js';
import { expireMessages } from './expiry.js';

const bus = await openTestBus();
await bus.db.query(`INSERT INTO les.queue_setting VALUES ('*', '{"expireAfterMs": 3600000}')`);

/** All that has been written so far becomes two hours old. Thinning spares the id 0. */
const passTwoHours = () =>
  bus.db.query(
    `DELETE FROM les.transaction_mark;
     INSERT INTO les.transaction_mark OVERRIDING SYSTEM VALUE
     VALUES (0, now() - interval '2 hours', pg_current_xact_id())`,
  );

test.each([
  ['higher', '(pg_current_xact_id()::text::bigint + 50000)::text::xid8'],
  ['lower', "'3'::xid8"],
])('marks restored from a cluster with %s ids are forgotten', async (_, id) => {
  const { queue } = await sendFiles(bus, 2);
  await bus.db.query(
    `DELETE FROM les.transaction_mark;
     INSERT INTO les.transaction_mark OVERRIDING SYSTEM VALUE
     VALUES (0, now() - interval '2 hours', ${id}, ${id})`,
  );
  expect(await expireMessages(bus)).toBe(0);
  expect((await bus.db.query('SELECT FROM les.transaction_mark WHERE id = 0')).rowCount).toBe(0);
  await passTwoHours();
  await expireMessages(bus);
  expect(await depthOf(bus, queue)).toBe(0);
});

test('a locked queue does not keep the others from expiring', async () => {
  await sendFiles(bus, 1, { queue: 'a' });
  await sendFiles(bus, 2, { queue: 'b' });
  await passTwoHours();
  const locker = bus.db.createClient();
  await locker.connect();
  await locker.query('BEGIN; LOCK TABLE a');
  expect(await expireMessages(bus).finally(() => locker.end())).toBe(2);
});
