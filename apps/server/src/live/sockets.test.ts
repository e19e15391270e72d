import { beforeAll, expect, test } from 'vitest';
import { startTestServer } from '../../../../test/server.js';
import { nextEvent, openSocket } from '../features/access/testing/callers.js';

let les;
beforeAll(async () => {
  les = await startTestServer();
});
const connect = () =>
  openSocket(les.url, { auth: { token: les.token }, transports: ['websocket'] });

test('the event after the hundredth is refused with the reason, and other sockets go on', async () => {
  const [socket, other] = [await connect(), await connect()];
  const answers = await Promise.all(
    Array.from({ length: 101 }, () => socket.emitWithAck('unwatch')),
  );
  expect(answers.map(({ error }) => error)).toEqual([
    ...Array(100).fill(null),
    'A socket may send 100 events in 10 seconds.',
  ]);
  expect(await other.emitWithAck('unwatch')).toEqual({ error: null });
});

test('a packet just under 16 KiB is answered, and one over it ends the connection', async () => {
  const socket = await connect();
  const answer = await socket.emitWithAck('watch', { queue: ['q'.repeat(16_000)] });
  expect(answer.error).toMatch(/queue.*200/);
  socket.emit('watch', { queue: ['q'.repeat(16 * 1024)] });
  expect(await nextEvent(socket, 'disconnect')).toMatch(/^transport/);
});

test('a process that changes reaches the page however many others change with it', async () => {
  const socket = await connect();
  const seen = new Set();
  socket.on('delta', ({ etls }) => etls.forEach(({ etlId }) => seen.add(etlId)));
  await nextEvent(socket, 'delta');
  await les.bus.db.transaction(async (sql) => {
    for (let count = 0; count < 400; count++) await les.sender().say('Idle', {}, sql);
  });
  await expect.poll(() => seen.size).toBe(400);
});
