import { afterAll, beforeAll, expect, test } from 'vitest';
import { endLoad } from '../../../../../test/end-load.js';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import { startReceiver, type Receiver } from '../../../../../test/webhook-receiver.js';
import { reviewErrors } from './load-errors.js';
import { pruneAlerts } from './store/alerts.js';
import { addUnreadableStatus } from './testing/provoke.js';

let les: TestServer;
let hook: Receiver;
beforeAll(async () => {
  hook = await startReceiver();
  const webhooks = [{ name: 'chat', url: hook.url, minSeverity: 'info' as const }];
  les = await startTestServer({ etlTimeoutMs: 1500, webhooks });
});
afterAll(() => hook.close());

const openAbout = async (subject) =>
  (await les.api('/alerts?state=open')).items.filter((each) => each.subject === subject);

test('a load with errors is an open alert until it is acknowledged, and a later pass opens another', async () => {
  expect(await openAbout(await endLoad(les))).toEqual([]);
  const mediaId = await endLoad(les, { errors: true });
  const [first] = await openAbout(mediaId);
  expect(first).toMatchObject({
    kind: 'load-errors',
    mediaId,
    detail: '1 item was not processed.',
  });
  await eventually(() => hook.events({ subject: mediaId }), [{ type: 'alert.notice' }]);

  expect(await les.api(`/alerts/${first.id}/acknowledge`, {})).toMatchObject({
    acknowledgedBy: 'administrator',
    clearedAt: expect.any(String),
  });
  expect(await openAbout(mediaId)).toEqual([]);

  await endLoad(les, { errors: true, mediaId });
  const [second] = await openAbout(mediaId);
  await endLoad(les, { errors: true, mediaId });
  expect(await les.api('/alerts/acknowledge', { ids: [first.id, second.id] })).toEqual({
    count: 0,
  });
  expect(await openAbout(mediaId)).toMatchObject([{ detail: '3 items were not processed.' }]);
});

test('an error that comes after a complete load has ended raises the alert too', async () => {
  const mediaId = await endLoad(les);
  await addUnreadableStatus(les.bus, mediaId);
  await les.shows(`/media/${mediaId}`, { state: 'complete-with-errors' });
  expect(await openAbout(mediaId)).toMatchObject([{ kind: 'load-errors' }]);
});

test('the alert follows a new name, outlives pruning, and goes with its media', async () => {
  const mediaId = await endLoad(les, { errors: true });
  await les.api(`/media/${mediaId}`, { name: '100% of %s' }, 'PATCH');
  await les.bus.db.query(
    `INSERT INTO les.alert (seq, kind, subject, severity, title, detail, count, cleared_at, told)
     OVERRIDING SYSTEM VALUE VALUES (99999, 'no-leader', '', 'info', '', '', 1, now(), 'all')`,
  );
  await pruneAlerts(les.bus.db);
  await reviewErrors(les.bus.db);
  expect(await openAbout(mediaId)).toMatchObject([{ title: '“100% of %s” ended with errors.' }]);

  await les.bus.db.query("UPDATE les.media SET state = 'deleted' WHERE id = $1", [mediaId]);
  await eventually(() => openAbout(mediaId), []);
});

test('a new timeout undoes the acknowledgement of the earlier ones', async () => {
  await les.sender({ pid: 1 }).say('Hasher');
  const [{ id }] = await eventually(() => openAbout('Hasher'), [{ count: 1 }]);
  expect(await les.api('/alerts/acknowledge', { ids: [id] })).toEqual({ count: 1 });
  expect(await openAbout('Hasher')).toMatchObject([{ acknowledgedBy: 'administrator' }]);
  await les.sender({ pid: 2 }).say('Hasher');
  await eventually(() => openAbout('Hasher'), [{ count: 2, acknowledgedBy: null }]);
});
