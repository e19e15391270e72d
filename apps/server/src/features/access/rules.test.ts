import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { ensureQueues } from '#bus';
import type { Delta } from '#contract';
import { eventually, startTestServer, type TestServer } from '../../../../../test/server.js';
import { addUser, callerAt, bearer, openSocket } from './testing/callers.js';

let les: TestServer;
const letters = { open: randomUUID(), sealed: randomUUID() };
const SEALED = { effect: 'deny', action: '*', queue: 'seal*' };
const namesIn = (items: object[], field: string) => items.map((item) => item[field as never]);

beforeAll(async () => {
  les = await startTestServer();
  await les.bus.db.transaction((sql) => ensureQueues(les.bus, sql, Object.keys(letters)));
  for (const [queue, id] of Object.entries(letters)) {
    await les.bus.db.query(
      `INSERT INTO les.dead_letter (id, queue, row, reason, cause, file_id, tries) VALUES ($1, $2, '{}', 'Broken', 'Broken', $1, 3)`,
      [id, queue],
    );
  }
  await eventually(
    async () => [namesIn((await les.api('/queues')).items, 'name').includes('sealed' as never)],
    [true],
  );
});

test('a denied queue is missing from lists, and cannot be reached by id or by a wider selection', async () => {
  const { call } = await addUser(les, 'fenced', 'operator', SEALED);
  for (const path of ['/queues', '/queue-history', '/dead-letters', '/dead-letter-causes']) {
    await eventually(
      async () => [JSON.stringify(await les.api(path)).includes('"sealed"')],
      [true],
    );
    const { text } = await call('GET', path);
    expect([text.includes('"open"'), text.includes('"sealed"')], path).toEqual([true, false]);
  }
  const refused = [
    ['GET', '/dead-letters?queue=sealed'],
    ['GET', `/dead-letters/${letters.sealed}`],
    ['DELETE', `/dead-letters/${letters.sealed.toUpperCase()}`],
    ['POST', `/dead-letters/${letters.sealed}/retry`],
    ['POST', '/dead-letters/discard', { ids: Object.values(letters) }],
    ['POST', '/dead-letters/discard', { ids: [letters.sealed], queue: 'open' }],
    ['POST', '/dead-letters/discard', { cause: 'Broken' }],
    ['POST', `/media/${randomUUID()}/retry`],
    ['GET', `/dumps/${randomUUID()}`],
  ] as const;
  for (const [method, path, body] of refused)
    expect((await call(method, path, body)).status, path).toBe(403);

  expect((await call('POST', '/dead-letters/discard', { ids: [letters.open] })).body).toEqual({
    count: 1,
  });
  expect(namesIn((await les.api('/dead-letters')).items, 'queue')).toEqual(['sealed']);
});

test('a rule on a task stops its run, its preview, its cancelling and "Reclaim space"', async () => {
  const { call } = await addUser(les, 'careful', 'operator', {
    effect: 'deny',
    action: 'maintenance.*',
    task: 'delete-*',
  });
  const theirs = await les.api('/maintenance/delete-depots', {});
  const refused = [
    ['POST', '/maintenance/delete-depots'],
    ['POST', '/maintenance/reclaim-space'],
    ['GET', '/maintenance/delete-depots/preview'],
    ['POST', `/maintenance/runs/${theirs.id}/cancel`],
  ] as const;
  for (const [method, path] of refused) expect((await call(method, path)).status, path).toBe(403);
  const own = await call('POST', '/maintenance/optimize-database');
  expect(namesIn((await call('GET', '/maintenance/runs')).body.items, 'task')).toEqual([
    'optimize-database',
  ]);
  expect((await call('POST', `/maintenance/runs/${own.body.id}/cancel`)).status).toBe(200);
});

test("joining a group changes what an open socket is sent, and nobody else's", async () => {
  const { token } = await addUser(les, 'watcher', 'viewer');
  await les.api('/access/groups', { name: 'outsiders' });
  await les.api('/access/rules', { group: 'outsiders', ...SEALED });
  const sockets = await Promise.all(
    [token, les.token].map((token) => openSocket(les.url, { auth: { token } })),
  );
  const seeSealed = sockets.map(() => null as boolean | null);
  sockets.forEach((socket, index) =>
    socket.on('delta', ({ queues }: Delta) => {
      if (queues) seeSealed[index] = queues.some(({ name }) => name === 'sealed');
    }),
  );
  await eventually(() => seeSealed, [true, true]);
  await les.api('/access/groups/outsiders', { add: ['watcher'] }, 'PATCH');
  await eventually(() => seeSealed, [false, true]);
});

test('the check explains what the server does', async () => {
  const { call } = await addUser(les, 'helper', 'viewer', {
    effect: 'allow',
    action: 'dead-letter.*',
    queue: 'open',
  });
  for (const [queue, status, reason] of [
    ['open', 200, 'A rule allows it: allow helper dead-letter.* on the queue open.'],
    ['sealed', 403, 'This takes the role operator, not viewer.'],
  ] as const) {
    const check = await les.api(
      `/access/check?user=helper&action=dead-letter.retry&queue=${queue}`,
    );
    expect(check).toMatchObject({ allowed: status === 200, reason });
    expect((await call('POST', '/dead-letters/retry', { queue })).status).toBe(status);
  }
});

test.each([
  [
    '/access/rules',
    { effect: 'deny', user: 'fenced', action: 'media.lode' },
    'Did you mean media.load?',
  ],
  [
    '/access/rules',
    { effect: 'deny', user: 'fenced', action: '*', task: 'delete-midia' },
    'Did you mean delete-media?',
  ],
  [
    '/access/rules',
    { effect: 'deny', user: 'fenced', action: 'media.load', queue: 'open' },
    'media.load concerns no queue',
  ],
  [
    '/access/rules',
    { effect: 'allow', user: 'fenced', action: 'access.*' },
    'no rule can allow managing access',
  ],
  ['/access/rules', { effect: 'deny', group: 'absent', action: '*' }, 'There is no group absent.'],
  ['/access/rules', { effect: 'deny', action: '*' }, 'name either a user or a group'],
  ['/access/users', { name: 'Administrator' }, 'reserved'],
  ['/access/users', { name: 'FENCED' }, 'There is a user fenced already.'],
  ['/access/users', { name: 'аdmin' }, 'must be 1 to 64 letters'],
  ['/access/users', { name: 'half-made', password: 'short' }, 'at least 12 characters'],
  ['/access/users', { name: 'half-made', groups: ['absent'] }, 'There is no group absent.'],
])('%s refuses %j, and keeps nothing of it', async (path, body, detail) => {
  const before = await les.api(path);
  expect((await callerAt(les.url, bearer(les.token))('POST', path, body)).body.detail).toContain(
    detail,
  );
  expect(await les.api(path)).toEqual(before);
});

test('a rule that is added twice is there once', async () => {
  const add = () => les.api('/access/rules', { user: 'fenced', ...SEALED });
  expect((await add()).id).toBe((await add()).id);
});
