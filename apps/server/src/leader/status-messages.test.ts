import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { send } from '#bus';
import { NIL_GUID } from '#codec';
import { eventually, startTestServer, type TestServer } from '../../../../test/server.js';
import { fileMessage } from '../../../../test/messages.js';

let les: TestServer;
beforeAll(async () => {
  les = await startTestServer();
});

const processOf = async ({ etlId, pid }, server = les) =>
  (await server.api('/etls?limit=1000')).items.find((p) => p.etlId === etlId && p.pid === pid);

describe.concurrent('status rows written with plain SQL', () => {
  test('a media and an ETL appear when first heard of, and the load ends once all is quiet', async () => {
    const mediaId = randomUUID();
    const etl = les.sender({ mediaId, stage: 3 });
    await etl.say('Hasher', { sent: 5, received: 2 });
    await les.shows(`/media/${mediaId}`, { state: 'loading', sent: '5', percent: 40 });
    expect(await processOf(etl)).toMatchObject({ name: 'Hasher', state: 'busy', stage: 3 });

    await etl.say('Hasher', { sent: 5, received: 5 });
    await les.caughtUp(500);
    expect(await les.api(`/media/${mediaId}`)).toMatchObject({ state: 'loading', received: '5' });

    await etl.say('Idle');
    await les.shows(`/media/${mediaId}`, {
      state: 'complete',
      percent: 100,
      diagnosis: null,
      stages: [{ stage: 3, etls: ['Hasher'], sent: '5', received: '5' }],
    });
  });

  test('New, Ping and Idle end as idle, though the table gives them in another order', async () => {
    const { bus, stop, sender } = await startTestServer();
    await stop();
    const etl = sender({ mediaId: randomUUID() });
    // Each filler keeps a place on disk that a later message takes, ahead of the earlier ones.
    for (const pid of [1, 2]) await sender({ pid }).say('Idle');
    await etl.say('New');
    for (const [pid, name] of [[2, 'Ping'] as const, [1, 'Idle'] as const]) {
      await bus.db.query('DELETE FROM les WHERE "Signature" = $1', [pid]);
      await bus.db.query('VACUUM les');
      await etl.say(name);
    }
    const restarted = await startTestServer({ bus });
    await restarted.shows('/etls', { items: [{ etlId: etl.etlId, state: 'idle' }] });
  });

  test('a Ping that was written before an Idle but is committed after it wakes nobody', async () => {
    const etl = les.sender({ mediaId: randomUUID() });
    await etl.say('New');
    await les.bus.db.transaction(async (sql) => {
      await etl.say('Ping', {}, sql);
      await etl.say('Idle');
      await eventually(() => sql.query('SELECT').then(() => processOf(etl)), { state: 'idle' });
    });
    await les.caughtUp();
    expect(await processOf(etl)).toMatchObject({ state: 'idle' });
  });

  test('a bare Ping lowers no count, and keeps the media and the stage', async () => {
    const mediaId = randomUUID();
    const etl = les.sender();
    await etl.say('Hasher', { mediaId, stage: 7, sent: 40 });
    await etl.say('Ping');
    await les.caughtUp();
    expect(await processOf(etl)).toMatchObject({ state: 'busy', mediaId, stage: 7, sent: '40' });
    expect(await les.api(`/media/${mediaId}`)).toMatchObject({ sent: '40' });
  });

  test('the counts of a restarted ETL add to those of its last process', async () => {
    const mediaId = randomUUID();
    const etl = les.sender({ mediaId });
    await etl.say('Hasher', { pid: 1, sent: 30, received: 20 });
    await les.caughtUp();
    await etl.say('Hasher', { pid: 2, sent: 4, received: 3 });
    await les.shows(`/media/${mediaId}`, { sent: '34', received: '23' });
  });

  test.for([2n ** 53n + 1n, 2n ** 64n - 1n])('every digit of %s is kept', async (sent) => {
    const mediaId = randomUUID();
    await les.sender({ mediaId }).say('Hasher', { sent, received: sent - 1n });
    await les.sender({ mediaId }).say('Hasher', { sent });
    const media = await les.shows(`/media/${mediaId}`, {
      sent: `${sent * 2n}`,
      received: `${sent - 1n}`,
    });
    expect(media.percent).toBeCloseTo(50, 0);
  });

  test('rows that are no status messages become dead letters, and their neighbours count', async () => {
    const { bus, sender, shows, api } = await startTestServer();
    const mediaId = randomUUID();
    const etl = sender({ mediaId });
    await bus.db.transaction(async (sql) => {
      await etl.say('Hasher', { sent: 1 }, sql);
      await etl.say('Hasher', { sent: 99, received: '12x' }, sql);
      await send(bus, sql, [{ queue: 'les', message: fileMessage({ mediaId: NIL_GUID }) }]);
      await etl.say('Hasher', { sent: 2 }, sql);
    });
    await shows(`/media/${mediaId}`, { sent: '2' });
    const { items } = await api('/dead-letters');
    expect(items.map(({ reason }) => reason).sort()).toEqual([
      expect.stringMatching(/^Received .*12x/),
      'The status queue takes status messages, not file messages',
    ]);
    const bad = items.find(({ reason }) => reason.includes('12x'));
    expect((await api(`/dead-letters/${bad.id}`)).row).toMatchObject({ DepotFilename: '12x' });
  });

  test('--counts delta adds reports up', async () => {
    const { sender, shows } = await startTestServer({ counts: 'delta' });
    const mediaId = randomUUID();
    const etl = sender({ mediaId });
    for (const sent of [3, 3, 1]) await etl.say('Hasher', { sent, received: 1 });
    await shows(`/media/${mediaId}`, { sent: '7', received: '3' });
  });

  test('a busy process that goes silent is timed out, an idle one is not, and a message revives it', async () => {
    const quick = await startTestServer({ etlTimeoutMs: 500, etlTimeoutsMs: { Slow: 600_000 } });
    const mediaId = randomUUID();
    const [busy, idle, slow] = [1, 2, 3].map((pid) => quick.sender({ pid, mediaId }));
    await idle.say('Idle');
    await slow.say('slow');
    await busy.say('Hasher', { sent: 1, received: 1 });
    await eventually(() => processOf(busy, quick), { state: 'timed-out' });
    expect(await processOf(idle, quick)).toMatchObject({ state: 'idle' });
    expect(await processOf(slow, quick)).toMatchObject({ state: 'busy', timeoutMs: 600_000 });
    await slow.say('Idle');
    await quick.shows(`/media/${mediaId}`, {
      state: 'stalled',
      diagnosis: { code: 'etl-timed-out' },
    });

    await busy.say('Idle');
    await quick.shows(`/media/${mediaId}`, { state: 'complete' });
  });

  test('after Les was down for ten timeouts, the backlog times nobody out', async () => {
    const first = await startTestServer();
    const { bus } = first;
    const mediaId = randomUUID();
    const [early, late] = [1, 2].map((pid) => first.sender({ pid, mediaId }));
    for (const etl of [early, late]) await etl.say('Hasher');
    await first.caughtUp();
    await first.stop();

    // The late process's messages lie behind several batches of the other's.
    await early.say('Ping');
    await bus.db.query(
      `INSERT INTO les SELECT copy.* FROM les, generate_series(1, 25000) AS n,
         json_populate_record(les, json_build_object('QueueItemID', md5(n::text))) AS copy`,
    );
    const etlTimeoutMs = 250;
    for (let timeouts = 0; timeouts < 10; timeouts++) {
      await sleep(etlTimeoutMs);
      await late.say('Ping');
    }
    for (const etl of [early, late]) await etl.say('Idle');

    const second = await startTestServer({ bus, etlTimeoutMs });
    await second.shows(`/media/${mediaId}`, { state: 'complete' });
    for (const etl of [early, late]) {
      const { history } = await processOf(etl, second);
      expect(history.map(({ state }) => state)).toEqual(['busy', 'idle']);
    }
  });
});
