import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { fileMessage } from '../../../../test/messages.js';
import { openTestBus } from '../../../../test/server.js';
import { acknowledge, claim, ClaimLostError, release, send, takeBack } from '../index.js';

let bus;
beforeAll(async () => {
  bus = await openTestBus();
});

const newOwner = () => ({ etlId: randomUUID(), pid: 7, name: 'Hasher' });
const idsOf = (held) => held.rows.map((row) => row.FileID);
const inTransaction = (operation, ...args) =>
  bus.db.transaction((sql) => operation(bus, sql, ...args));

async function queueOf(messages) {
  const queue = randomUUID();
  await inTransaction(
    send,
    messages.map((message) => ({ queue, message })),
  );
  return { queue, take: (limit, owner = newOwner()) => claim(bus, bus.db, queue, owner, limit) };
}

test('higher priorities come first, and equal ones in the order sent', async () => {
  const messages = [5, 9, 5, 9, 5].map((priority) => fileMessage({ priority }));
  const { take } = await queueOf(messages);
  const order = [1, 3, 0, 2, 4].map((index) => messages[index].fileId);
  expect([...idsOf(await take(3)), ...idsOf(await take(3))]).toEqual(order);
  expect(await take(3)).toBeNull();
});

test('claimers that race each get different rows, and together all', async () => {
  const messages = Array.from({ length: 400 }, () => fileMessage());
  const { take, queue } = await queueOf(messages);
  const taken = [];
  async function drain() {
    for (let held; (held = await take(7));) {
      taken.push(...idsOf(held));
      await inTransaction(acknowledge, held);
    }
  }
  await Promise.all([drain(), drain(), drain(), drain()]);
  expect(taken.sort()).toEqual(messages.map(({ fileId }) => fileId).sort());
  expect((await bus.db.query(`SELECT FROM ${bus.table(queue)}`)).rowCount).toBe(0);
});

test('an acknowledgement is refused once the rows were taken back, even while another holds them', async () => {
  const { take } = await queueOf([fileMessage()]);
  const late = await take(1);
  expect(await inTransaction(takeBack, late.owner, 'it was silent')).toBe(1);
  const current = await take(1);
  expect(idsOf(current)).toEqual(idsOf(late));
  await expect(inTransaction(acknowledge, late)).rejects.toThrow(ClaimLostError);
  await inTransaction(acknowledge, current);
});

test('a release with no reason counts against nothing', async () => {
  const { take } = await queueOf([fileMessage(), fileMessage()]);
  for (let round = 0; round < 5; round++) {
    const held = await take(2);
    expect(held).toMatchObject({ rows: { length: 2 }, earlier: null });
    await inTransaction(release, held);
  }
});

test('a failed batch is tried one by one, and the third failure sets a message aside', async () => {
  const [guilty, innocent] = [fileMessage(), fileMessage()];
  const { take, queue } = await queueOf([guilty, innocent]);
  await inTransaction(release, await take(10), 'it broke');
  for (const failures of [1, 2]) {
    const held = await take(10);
    expect(held).toMatchObject({ rows: [{ FileID: guilty.fileId }], earlier: { failures } });
    await inTransaction(release, held, 'it broke');
  }
  expect(idsOf(await take(10))).toEqual([innocent.fileId]);
  const { rows } = await bus.db.query(
    'SELECT file_id, reason FROM les.dead_letter WHERE queue = $1',
    [queue],
  );
  expect(rows).toEqual([{ file_id: guilty.fileId, reason: 'Hasher failed 3 times: it broke' }]);
});
