import { randomUUID } from 'node:crypto';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { ensureQueues, send } from '#bus';
import { NIL_GUID } from '#codec';
import type { MessageBatch } from '#contract';
import { fileMessage } from '../../../../../test/messages.js';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import { addUser, nextEvent, openSocket } from '../access/testing/callers.js';

let les: TestServer;
let follower: TestServer;
const sockets = [];

beforeAll(async () => {
  les = await startTestServer();
  follower = await startTestServer({ bus: les.bus, token: les.token });
  await les.bus.db.transaction((sql) => ensureQueues(les.bus, sql, ['ocr', 'ocr slow', 'plain']));
  await les.api('/taps/ocr', {}, 'PUT');
  await les.api('/taps/ocr%20slow', { capacity: 100 }, 'PUT');
});
afterEach(() => sockets.splice(0).forEach((socket) => socket.close()));

async function watch(filter: object, { server = les, token = les.token, reading = true } = {}) {
  const socket = await openSocket(server.url, { auth: { token } });
  sockets.push(socket);
  const got = { items: [], missed: 0, dropped: {} } as MessageBatch;
  let next = () => {};
  socket.on('messages', (batch: MessageBatch, taken) => {
    got.items.push(...batch.items);
    got.missed += batch.missed;
    Object.assign(got.dropped, batch.dropped);
    next = taken;
    if (reading) taken();
  });
  expect(await socket.emitWithAck('watch', filter)).toEqual({ error: null });
  const resume = () => ((reading = true), next());
  return { socket, got, resume, sees: (expected: object) => eventually(() => got, expected) };
}

const put = (queue: string, ...messages) =>
  les.bus.db.transaction((sql) =>
    send(
      les.bus,
      sql,
      messages.map((message) => ({ queue, message })),
    ),
  );
const file = (fields = {}) => fileMessage({ mediaId: NIL_GUID, ...fields });

test('status messages reach a watcher on any node, in order and with no tap', async () => {
  const watchers = [await watch({}), await watch({}, { server: follower })];
  const mediaId = randomUUID();
  const etl = les.sender({ mediaId });
  await les.bus.db.transaction(async (sql) => {
    await etl.say('Hasher', { sent: 2n ** 64n - 1n }, sql);
    await etl.say('Ping', {}, sql);
  });
  const common = { queue: 'les', category: 'status', mediaId, etl: 'Hasher' };
  const items = [
    { ...common, message: { kind: 'status', sent: '18446744073709551615' } },
    { ...common, message: { signal: 'ping' } },
  ];
  for (const { sees } of watchers) await sees({ items, missed: 0 });
});

test('a tapped queue shows its rows as inserted, and a tapped status queue shows none twice', async () => {
  await les.api('/taps/les', {}, 'PUT');
  const { sees } = await watch({});
  await les.sender().say('Idle');
  await les.caughtUp();
  await put('plain', file());
  await put('ocr', file({ length: 7n }));
  await sees({
    items: [{ queue: 'les' }, { queue: 'ocr', message: { length: '7' }, row: { Length: '7' } }],
  });
  await les.api('/taps/les', undefined, 'DELETE');
  await les.shows('/taps', { items: [{ queue: 'ocr' }, { queue: 'ocr slow', capacity: 100 }] });
});

test('each filter takes wildcards, and all that are given must fit', async () => {
  const { id: mediaId } = await les.startLoad({ path: '/evidence', name: 'Blue Laptop' });
  const other = randomUUID();
  const filters = [
    [{ queue: ['OC*'] }, ['file']],
    [{ kind: ['status.i?le', 'f*'] }, ['idle', 'file']],
    [{ category: ['status'], media: ['blue*'] }, ['progress', 'idle']],
    [{ media: [`${other.slice(0, 8)}*`] }, ['progress']],
    [{ etl: ['car*'] }, ['progress', 'idle']],
  ] as const;
  const watchers = await Promise.all(filters.map(([filter]) => watch(filter)));
  const etl = les.sender({ mediaId });
  await etl.say('Carver');
  await les.sender({ mediaId: other }).say('Hasher');
  await etl.say('Idle');
  await les.caughtUp();
  await put('ocr', file());
  await watchers[0]!.sees({ items: { length: 1 } });
  for (const [index, [, kinds]] of filters.entries()) {
    const seen = () =>
      watchers[index]!.got.items.map(({ message }) => message.signal ?? message.kind);
    await eventually(seen, kinds);
  }
});

test('a row that cannot be read is shown whole, with the reason', async () => {
  const { sees } = await watch({ kind: ['unknown'] });
  await les.sender().say('Hasher', { received: '12x' });
  const problem = expect.stringMatching(/^Received .*12x/);
  await sees({ items: [{ problem, row: { DepotFilename: '12x' } }] });
});

test('a watcher that stops reading is told exactly how many it missed, and holds nobody up', async () => {
  const slow = await watch({ queue: ['ocr'] }, { reading: false });
  const quick = await watch({ queue: ['ocr'] });
  const depotFilename = 'x'.repeat(2 ** 20);
  for (let length = 1; length <= 12; length++) {
    await put('ocr', file({ depotFilename, length: BigInt(length) }));
    if (length % 4 === 0) await quick.sees({ items: { length }, missed: 0 });
  }
  expect(slow.got.items).toHaveLength(1);

  slow.resume();
  await eventually(() => slow.got.items.at(-1)!.message, { length: '12' });
  expect(slow.got.missed).toBeGreaterThan(0);
  expect(slow.got.items.length + slow.got.missed).toBe(12);
});

test('a watcher is told what a full tap dropped', async () => {
  const { sees } = await watch({ queue: ['ocr slow'] });
  await put('ocr slow', ...Array.from({ length: 130 }, () => file()));
  await sees({ items: { length: 100 }, dropped: { 'ocr slow': 30 } });
});

test('rules hide a queue from a watcher, and end a feed that is open', async () => {
  const deny = { effect: 'deny', action: 'message.watch' };
  const { token } = await addUser(les, 'night-shift', 'viewer', { ...deny, queue: 'ocr' });
  const { socket, sees } = await watch({ kind: ['file'] }, { token });
  await put('ocr', file());
  await put('ocr slow', file());
  await sees({ items: [{ queue: 'ocr slow' }] });

  const ended = nextEvent(socket, 'unwatched');
  await les.api('/access/rules', { ...deny, user: 'night-shift' });
  expect(await ended).toEqual({ error: 'You may no longer watch messages.' });
});

test('a wrong filter is refused by name, and nothing is written once nobody watches', async () => {
  const { socket } = await watch({});
  expect((await socket.emitWithAck('watch', { queues: ['a'] })).error).toContain('queues');
  expect((await socket.emitWithAck('watch', { kind: 'file' })).error).toMatch(/^kind: /);
  await socket.emitWithAck('unwatch');
  await eventually(() => les.bus.db.query('SELECT FROM les.watcher'), { rowCount: 0 });

  await les.caughtUp();
  const head = async () => (await les.bus.db.query('SELECT * FROM les.feed_head')).rows;
  const before = await head();
  await put('ocr', file());
  await les.sender().say('Idle');
  await les.caughtUp();
  await eventually(() => les.bus.db.query('SELECT FROM les.tap_row'), { rowCount: 0 });
  expect(await head()).toEqual(before);
});
