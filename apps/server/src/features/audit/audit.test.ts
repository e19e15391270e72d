import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { startTestServer, type TestServer } from '../../../../../test/server.js';
import { CHAINED, recordAudit, tallyRecord, columnsOf } from '../../store/audit/record.js';
import { addUser, callerAt } from '../access/testing/callers.js';
import { pruneAudit } from './retention.js';

let les: TestServer;
const entries = async (query: string) => (await les.api(`/audit?${query}`)).items;

beforeAll(async () => {
  les = await startTestServer();
});

test('it says who did what, from where, and how it ended', async () => {
  const { call } = await addUser(les, 'night-shift', 'operator');
  const id = randomUUID();
  await call('POST', '/verbose', { on: false });
  await call('POST', '/verbose', { on: 'perhaps' });
  await call('DELETE', `/dead-letters/${id}`);
  await call('GET', '/media');
  await call('GET', '/folders?path=/');
  await call('DELETE', '/registry/carve');
  await call('POST', '/maintenance/optimize-database');
  const who = { via: 'token test', address: '127.0.0.1', times: 1 };
  expect((await entries('actor=night-shift')).reverse()).toMatchObject([
    { ...who, action: 'verbose.set', outcome: 'done', target: { on: false }, detail: null },
    { ...who, action: 'verbose.set', outcome: 'failed', detail: expect.stringContaining('on: ') },
    { ...who, action: 'dead-letter.discard', outcome: 'failed', target: { id } },
    { ...who, action: 'folder.browse', outcome: 'refused', target: { path: '/' } },
    { ...who, action: 'etl.unregister', outcome: 'refused', target: { name: 'carve' } },
    { ...who, action: 'maintenance.optimize-database', outcome: 'done' },
  ]);
});

test('an action that cannot be recorded is not done', async () => {
  const { db } = les.bus;
  await db.query(
    "ALTER TABLE les.audit ADD CONSTRAINT broken CHECK (action <> 'access.group.create') NOT VALID",
  );
  await expect(les.api('/access/groups', { name: 'unrecorded' })).rejects.toThrow('500');
  await db.query('ALTER TABLE les.audit DROP CONSTRAINT broken');
  expect((await les.api('/access/groups')).items).toEqual([]);
});

test('a flood of refusals is counted to the last, in an entry for each minute', async () => {
  await Promise.all(Array.from({ length: 60 }, () => callerAt(les.url)('GET', '/etls')));
  const counted = async () =>
    (await entries('actor=nobody&action=etl.read')).map(({ times }: { times: number }) => times);
  await expect
    .poll(async () => (await counted()).reduce((sum: number, times: number) => sum + times, 0))
    .toBe(60);
  expect((await counted()).length).toBeLessThan(4);
});

test('it is searched by text, a Windows path included, and by time', async () => {
  const target = { path: 'D:\\Cases\\100%' };
  const id = await recordAudit(les.bus.db, {
    actor: 'Les',
    action: 'media.load',
    target,
    outcome: 'done',
  });
  await les.bus.db.query("UPDATE les.audit SET at = now() - interval '2 days' WHERE id = $1", [id]);
  const yesterday = new Date(Date.now() - 86_400_000).toISOString();
  expect(await entries(`search=${encodeURIComponent('d:\\cases\\100%')}`)).toMatchObject([{ id }]);
  expect(await entries(`until=${yesterday}`)).toMatchObject([{ id }]);
  expect(await entries(`since=${yesterday}&search=cases`)).toEqual([]);
});

test("pruning takes what is too old and one actor's surplus refusals, never an action, and says so", async () => {
  const { db } = les.bus;
  await db.query('TRUNCATE les.audit');
  const entry = { actor: 'flooder', action: 'media.load', target: {}, outcome: 'done' } as const;
  await db.query(
    `INSERT INTO les.audit (at, actor, action, target, outcome)
     VALUES (now() - interval '31 days', 'flooder', 'media.load', '{}', 'done') RETURNING ${CHAINED}`,
  );
  await recordAudit(db, entry);
  await tallyRecord(db, columnsOf({ ...entry, actor: 'other', outcome: 'refused' }), 1);
  for (const detail of '12345')
    await tallyRecord(db, columnsOf({ ...entry, outcome: 'refused', detail }), 1);

  await pruneAudit(db, { keepMs: 30 * 86_400_000, talliesEach: 2 });
  expect(await entries('')).toMatchObject([
    { actor: 'Les', action: 'audit.prune', target: { tooOld: 1, tooMany: 3 } },
    { detail: '5' },
    { detail: '4' },
    { actor: 'other' },
    { actor: 'flooder', outcome: 'done' },
  ]);
});
