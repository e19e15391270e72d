import { randomUUID } from 'node:crypto';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { isWork, QUEUE_COLUMNS } from '#codec';
import { fileMessage } from '../../../../test/messages.js';
import { openTestBus } from '../../../../test/server.js';
import { anyMessage } from '../../../codec/src/testing/arbitraries.js';
import {
  COLUMN_LIST,
  listQueues,
  registerEtl,
  send,
  takeNotices,
  workCondition,
} from '../index.js';

let bus;
beforeAll(async () => {
  bus = await openTestBus();
  await registerEtl(bus, {
    name: 'Pictures',
    queue: 'pictures',
    stage: 3,
    fileTypes: [10, 40_000],
  });
  await registerEtl(bus, { name: 'All', queue: 'all', stage: 3, fileTypes: [10, 20] });
  await registerEtl(bus, { name: 'Other', queue: 'other', stage: 3, fileTypes: [10], routeId: 2 });
});

const sendAll = (outgoing) => bus.db.transaction((sql) => send(bus, sql, outgoing));
const queuesOf = async (message, queue?) =>
  (await sendAll([{ message, queue }])).map((copy) => copy.queue).sort();

test('a queue is made with the columns of the template, and no other', async () => {
  const columns = async (table) =>
    (
      await bus.db.query(
        `SELECT column_name, data_type, is_nullable, character_maximum_length
         FROM information_schema.columns WHERE table_name = $1 ORDER BY ordinal_position`,
        [table],
      )
    ).rows;
  const made = await columns('pictures');
  expect(made.map((column) => column.column_name)).toEqual([...QUEUE_COLUMNS]);
  expect(made).toEqual(await columns('queue template'));
});

test('a queue that someone else makes is found, and other tables are not', async () => {
  await bus.db.query('CREATE TABLE "Theirs" (LIKE "queue template"); CREATE TABLE cases (id int)');
  const queues = await listQueues(bus, bus.db);
  expect(queues).toContain('Theirs');
  expect(queues.filter((name) => ['cases', 'queue template', 'ETLRoute'].includes(name))).toEqual(
    [],
  );
  await expect(queuesOf(fileMessage(), 'cases')).rejects.toThrow('not a queue');
});

test('a name that PostgreSQL would cut is refused', async () => {
  await expect(queuesOf(fileMessage(), 'é'.repeat(32))).rejects.toThrow('1 to 63 bytes');
});

test('a message goes once to each queue with a route for its configuration and any of its types', async () => {
  expect(await queuesOf(fileMessage({ fileType: 10, types: [20, 10] }))).toEqual([
    'all',
    'pictures',
  ]);
  expect(await queuesOf(fileMessage({ fileType: 5, types: [40_000] }))).toEqual(['pictures']);
  expect(await queuesOf(fileMessage({ fileType: 10, routeId: 2 }))).toEqual(['other']);
  expect(await queuesOf(fileMessage({ fileType: 5 }))).toEqual([]);
  expect(await queuesOf(fileMessage({ fileType: 10, dontRoute: true }), 'all')).toEqual(['all']);
  await expect(queuesOf(fileMessage({ dontRoute: true }))).rejects.toThrow('needs a queue');
});

test('each copy of work counts as Sent, and type 42 does not', async () => {
  const mediaId = randomUUID();
  await sendAll([
    { message: fileMessage({ mediaId, fileType: 10 }) },
    { message: { kind: 'media-complete', mediaId }, queue: 'all' },
  ]);
  const notices = await takeNotices(bus.db, 1000);
  expect(notices.filter((notice) => notice.mediaId === mediaId)).toMatchObject([{ sent: 2 }]);
});

test('every kind of message comes back from PostgreSQL as it was sent, and SQL knows which are work', async () => {
  const messages = fc.sample(anyMessage, { seed: 42, numRuns: 600 });
  await sendAll(messages.map((message) => ({ message, queue: 'kinds' })));
  const { rows } = await bus.db.query(
    `SELECT ${COLUMN_LIST}, ${workCondition(bus)} AS work FROM kinds ORDER BY "QueueItemID"`,
  );
  const expected = messages.map((message) => bus.codec.decodeRow(bus.codec.encodeRow(message)));
  expect(rows.map((row) => bus.codec.decodeRow(row))).toEqual(expected);
  // The empty marker belongs to no media, so nothing depends on what it is taken for.
  const misjudged = expected.filter((message, index) => isWork(message) !== rows[index].work);
  expect(misjudged.filter(({ kind }) => kind !== 'empty')).toEqual([]);
  expect(new Set(rows.map((row) => row.work)).size).toBe(2);
});
