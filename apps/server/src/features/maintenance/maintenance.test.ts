import { randomUUID } from 'node:crypto';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { insertRows, newQueueRow } from '#bus';
import { NIL_GUID } from '#codec';
import { maintenanceRun } from '#contract';
import { startTestEtl, startTestServer, type TestServer } from '../../../../../test/server.js';

// No ETL of ours runs here, and there is no catalog: the bus is someone else's.
let les: TestServer;
beforeAll(async () => void (les = await startTestServer()));
afterEach(async () => {
  const { items } = await les.api('/maintenance/runs?state=queued');
  for (const { id } of items) await cancel(id);
});

const sql = async (text, values = []) => (await les.bus.db.query(text, values)).rows;
const queued = async () =>
  (await sql('SELECT * FROM maintenance ORDER BY 1')).map((row) => les.bus.codec.decodeRow(row));
const start = (task, body = {}) => les.api(`/maintenance/${task}`, body);
const cancel = (id) => les.request(`/maintenance/runs/${id}/cancel`, { method: 'POST' });
const shows = (id, expected) => les.shows(`/maintenance/runs/${id}`, expected);
const post = (task, body, headers = {}) =>
  les.request(`/maintenance/${task}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify(body),
  });

const [mediaId, investigationId] = [randomUUID(), randomUUID()];

test.each([
  ['clean-database', {}, {}],
  ['consolidate-depots', {}, {}],
  ['delete-depots', {}, {}],
  ['optimize-database', {}, {}],
  ['delete-media', { mediaId }, { mediaId }],
  ['reindex-media', { mediaId }, { mediaId }],
  ['set-primary-photo', { mediaId, path: 'D:\\a.jpg' }, { mediaId, path: 'D:\\a.jpg' }],
  ['import-tpif', { mediaId, path: '/a' }, { target: 'media', targetId: mediaId, reindex: false }],
  [
    'import-tpif',
    { investigationId, path: '/a', reindex: true },
    { target: 'investigation', targetId: investigationId, path: '/a', reindex: true },
  ],
])('%s puts its message on the queue', async (task, body, fields) => {
  const response = await post(task, body);
  expect(response.status).toBe(202);
  expect(maintenanceRun.parse(await response.json())).toMatchObject({ task, state: 'queued' });
  expect(await queued()).toMatchObject([{ kind: 'maintenance', task, ...fields }]);
});

test.each([
  ['delete-media', {}, 'needs mediaId'],
  ['delete-media', { mediaId: NIL_GUID }, 'nil GUID'],
  ['clean-database', { mediaId }, 'takes no mediaId'],
  ['import-tpif', { path: '/a' }, 'one of mediaId and investigationId'],
  ['import-tpif', { path: '/a', mediaId, investigationId }, 'one of mediaId and investigationId'],
  ['set-primary-photo', { mediaId, path: 'a.jpg' }, 'must be absolute'],
  ['defragment', {}, 'task'],
])('%s with %j is refused, and sends nothing', async (task, body, reason) => {
  const response = await post(task, body);
  expect(await response.json()).toMatchObject({
    status: 400,
    detail: expect.stringContaining(reason),
  });
  expect(await queued()).toEqual([]);
});

test.each(['optimize-database', 'reclaim-space'])(
  '%s clicked many times is one message',
  async (task) => {
    const runs = await Promise.all(Array.from({ length: 5 }, () => start(task)));
    expect(new Set(runs.map(({ id }) => id)).size).toBe(1);
    expect(await queued()).toHaveLength(1);
  },
);

test('a request that is retried after its message was taken sends no second one', async () => {
  const key = { 'idempotency-key': randomUUID() };
  const first = await (await post('delete-depots', {}, key)).json();
  await sql('DELETE FROM maintenance');
  expect(await (await post('delete-depots', {}, key)).json()).toMatchObject({ id: first.id });
  expect((await post('clean-database', {}, key)).status).toBe(422);
  expect(await queued()).toEqual([]);
  await shows(first.id, { state: 'taken' });
});

test("with someone else's ETL a run is queued, then taken, and never done", async () => {
  const { id } = await start('clean-database');
  await sql('UPDATE maintenance SET "QueueItemAvailable" = false');
  expect((await cancel(id)).status).toBe(409);
  await shows(id, { state: 'taken', detail: expect.stringContaining('holds') });
  await sql('DELETE FROM maintenance');
  await shows(id, { state: 'taken', finishedAt: null, detail: expect.stringContaining('left') });
});

test('Reclaim space sends a step only when the one before has left, and stops when cancelled', async () => {
  const { reclaimId } = await start('reclaim-space');
  const steps = (...states) =>
    les.shows(`/maintenance/runs?reclaimId=${reclaimId}`, {
      items: states.reverse().map((state) => ({ state })),
    });
  await sql('UPDATE maintenance SET "QueueItemAvailable" = false');
  await steps('taken', 'planned', 'planned', 'planned');
  await sql('DELETE FROM maintenance');
  const { items } = await steps('taken', 'queued', 'planned', 'planned');
  expect(await queued()).toMatchObject([{ task: 'consolidate-depots' }]);

  expect((await cancel(items[2].id)).status).toBe(200);
  await steps('taken', 'cancelled', 'cancelled', 'cancelled');
  expect(await queued()).toEqual([]);
});

test('a message that someone else sent is listed, and can be cancelled', async () => {
  const message = { kind: 'maintenance', task: 'reindex-media', mediaId } as const;
  const row = newQueueRow(les.bus.codec.encodeRow(message));
  await insertRows(les.bus, les.bus.db, 'maintenance', [row]);
  await shows(row.QueueItemID, { state: 'queued', mediaId, requestedBy: null });
  expect(await (await cancel(row.QueueItemID)).json()).toMatchObject({ state: 'cancelled' });
  expect(await queued()).toEqual([]);
});

test('a run whose message becomes a dead letter fails with the reason, and a retry queues it', async () => {
  const handle = () => Promise.reject(new Error('no luck'));
  const definition = {
    name: 'theirs',
    queue: 'maintenance',
    stage: 9,
    kinds: ['maintenance'],
    handle,
  };
  const etl = await startTestEtl(les.bus, definition as never);
  const { id, reclaimId } = await start('reclaim-space');
  await shows(id, { state: 'failed', detail: expect.stringContaining('no luck') });
  const later = await les.api(`/maintenance/runs?reclaimId=${reclaimId}&state=cancelled`);
  expect(later.items).toHaveLength(3);

  await etl.stop();
  await les.api('/dead-letters/retry', { queue: 'maintenance' });
  await shows(id, { state: 'queued', finishedAt: null });
});

test('with no catalog, a preview says that it cannot tell', async () => {
  expect(await les.api('/maintenance/reclaim-space/preview')).toMatchObject({
    known: false,
    removes: [],
  });
});
