import { randomUUID } from 'node:crypto';
import { io } from 'socket.io-client';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { routes } from '#contract';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer();
});

test('Verbose changes the log level at once, outlives a restart, and creates no ETL or media', async () => {
  const own = await startTestServer();
  const debugLines = () => own.logged.filter(({ level }) => level === 20);
  const etl = own.sender();
  await etl.say('Idle');
  await own.caughtUp();
  expect(debugLines()).toEqual([]);

  await own.api('/verbose', { on: true });
  await own.shows('/status', { verbose: true });
  await etl.say('Idle');
  await eventually(() => [debugLines().length > 0], [true]);
  await own.stop();

  const again = await startTestServer({ bus: own.bus });
  await again.shows('/status', { verbose: true, leader: true });
  await again.api('/verbose', { on: false });
  await again.shows('/status', { verbose: false });
  expect((await again.api('/etls')).items).toMatchObject([{ etlId: etl.etlId }]);
  expect((await again.api('/media')).items).toEqual([]);
});

test('Dump saves what Les knows, to be listed and downloaded', async () => {
  const mediaId = randomUUID();
  const etl = les.sender({ mediaId });
  await etl.say('Hasher', { sent: 2n ** 64n - 1n });
  await les.api('/dumps', {});
  const { items } = await les.shows('/dumps', { items: { length: 1 } });
  expect(await les.api(`/dumps/${items[0].id}`)).toMatchObject({
    media: [{ id: mediaId, record: { sent: '18446744073709551615' } }],
    etls: [{ etlId: etl.etlId, record: { state: 'busy' } }],
  });
});

test('a socket is sent each change, in deltas that are numbered without a gap', async () => {
  const socket = io(les.url, { auth: { token: les.token } });
  onTestFinished(() => void socket.close());
  const deltas = [];
  socket.on('delta', (delta) => deltas.push(delta));
  await eventually(() => [deltas.some((delta) => delta.queues)], [true]);

  const mediaId = randomUUID();
  const etl = les.sender({ mediaId });
  await les.bus.db.transaction(async (sql) => {
    for (let sent = 1; sent <= 200; sent++) await etl.say('Hasher', { sent }, sql);
  });
  const media = () => deltas.flatMap((delta) => delta.media).filter(({ id }) => id === mediaId);
  await eventually(() => media()[0], { sent: '200' });
  expect(deltas.map(({ sequence }, index) => sequence - index)).toEqual(
    deltas.map(() => deltas[0].sequence),
  );
});

test('every list and figure that needs no argument is what the contract says', async () => {
  const plain = Object.values(routes).filter(
    ({ method, path, response, query }) =>
      method === 'get' && response && !path.includes(':') && (query?.safeParse({}).success ?? true),
  );
  expect(plain.length).toBeGreaterThan(10);
  for (const { path, response } of plain) {
    expect(response.safeParse(await les.api(path)).error, path).toBeUndefined();
  }
});
