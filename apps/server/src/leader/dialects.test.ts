import { randomUUID } from 'node:crypto';
import { afterEach, expect, test } from 'vitest';
import { deliver } from '#bus';
import { fileMessage } from '../../../../test/messages.js';
import { eventually, startTestServer, stopAll } from '../../../../test/server.js';

afterEach(() => stopAll());

test('a way of counting that Les found, and the readings behind it, outlive the leader', async () => {
  const first = await startTestServer();
  const [one, two] = [randomUUID(), randomUUID()];
  const [load, hasher] = [first.sender({ stage: 1 }), first.sender({ stage: 2, mediaId: one })];
  await load.say('Load', { mediaId: one, sent: 12 });
  await load.say('Load', { mediaId: two, sent: 2 });
  await load.say('Idle');
  for (const received of [5, 3]) await hasher.say('Hasher', { received });
  await first.caughtUp();
  await first.stop();

  const second = await startTestServer({ bus: first.bus });
  await hasher.say('Hasher', { received: 4 });
  await hasher.say('Idle');
  await second.shows(`/media/${one}`, { state: 'complete', received: '12' });
  await second.stop();

  const third = await startTestServer({ bus: first.bus });
  const next = third.sender({ stage: 2, mediaId: two });
  for (const name of ['Hasher', 'Hasher']) await next.say(name, { received: 1 });
  await next.say('Idle');
  await third.shows(`/media/${two}`, { state: 'complete', received: '2' });
});

test('a row whose Received cannot be read is a dead letter, and a sign of life', async () => {
  const les = await startTestServer();
  await les.sender().say('Ping', { received: 'soon' });
  await les.shows('/etls', { items: [{ state: 'busy' }] });
  await les.shows('/dead-letters', { items: [{ reason: expect.stringContaining('soon') }] });
});

test('a retry puts back the row of an ETL that timed out, and leaves a live one’s held', async () => {
  const etls = ['alive', 'dead'].map((name) => ({ name, queue: name, stage: 2 }));
  const les = await startTestServer({ etls, etlTimeoutsMs: { dead: 500 } });
  const mediaId = randomUUID();
  for (const { name } of etls) {
    await deliver(les.bus, les.bus.db, [{ queue: name, message: fileMessage({ mediaId }) }]);
    await les.bus.db.query(`UPDATE ${name} SET "QueueItemAvailable" = false`);
    await les.sender({ mediaId }).say(name);
  }
  await les.shows(`/media/${mediaId}`, { state: 'stalled' });
  expect(await les.api(`/media/${mediaId}/retry`, undefined, 'POST')).toMatchObject({
    released: 1,
  });
  await eventually(() => les.bus.db.query('SELECT FROM dead WHERE "QueueItemAvailable"'), {
    rowCount: 1,
  });
});
