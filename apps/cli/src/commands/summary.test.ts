import { randomUUID } from 'node:crypto';
import { beforeAll, expect, test } from 'vitest';
import { allItems } from '#base';
import { mediaSort, summary } from '#contract';
import { endLoad } from '../../../../test/end-load.js';
import { startTestServer, type TestServer } from '../../../../test/server.js';
import { makeFolder, runLes } from '../../../../test/stack.js';
import { addUser } from '../../../server/src/features/access/testing/callers.js';
import { addDeadLetters, fillQueue } from '../../../server/src/features/alerts/testing/provoke.js';

let les: TestServer;
let since: string;
const ids: Record<string, string> = { stuck: randomUUID(), jammed: randomUUID() };
const run = (...args) =>
  runLes(args, { env: { LES_URL: les.url, LES_TOKEN: les.token, LES_DATA_DIR: makeFolder() } });

beforeAll(async () => {
  les = await startTestServer({ etlTimeoutMs: 1500 });
  for (const mediaId of [ids.stuck, ids.jammed]) {
    await fillQueue(les.bus, 'unserved', 1, mediaId);
    const sender = les.sender({ mediaId });
    await sender.say('Loader', { sent: 1 });
    await sender.say('Idle');
  }
  ids.old = await endLoad(les);
  await les.caughtUp(5);
  since = (await les.api('/summary')).until;
  ids.flawed = await endLoad(les, { errors: true });
  ids.early = await endLoad(les);
  ids.late = await endLoad(les);
  for (const [name, id] of Object.entries(ids)) await les.api(`/media/${id}`, { name }, 'PATCH');
  await addDeadLetters(les.bus, 'ocr', 2);
  await addDeadLetters(les.bus, 'sealed');
  const hasher = les.sender({ pid: 7 });
  await hasher.say('Hasher');
  await les.shows('/status', { etls: { timedOut: 1 }, media: { stalled: 2 } });
  await hasher.say('Idle');
  await les.shows('/status', { etls: { timedOut: 0 } });
});

test('a summary counts the whole period, lists the latest, and remembers a timeout that healed', async () => {
  expect(summary.parse(await les.api(`/summary?since=${since}&limit=1`))).toMatchObject({
    complete: { count: 2, items: [{ name: 'late' }] },
    withErrors: { count: 1, items: [{ name: 'flawed' }] },
    deadLetters: { count: 3, items: [{ queue: 'ocr', count: 2 }] },
    timeouts: { count: 1, items: [{ etl: 'Hasher', pid: 7 }] },
    actions: {
      count: 7,
      people: [{ actor: 'administrator', count: 7 }],
      items: [{ action: 'media.rename', mediaName: 'late' }],
    },
  });
  expect((await les.api('/summary')).complete.count).toBe(3);
  expect((await les.api('/summary?since=0000-01-01T00:00:00Z')).complete.count).toBe(3);
  await expect(les.api('/summary?since=2999-01-01T00:00:00Z')).rejects.toThrow(/400.*future/);
  await expect(les.api('/summary?since=yesterday')).rejects.toThrow(/400.*since/);
});

test('each part of a summary obeys the rules of its own list', async () => {
  const seenBy = async (name, role, ...rules) =>
    (await (await addUser(les, name, role, ...rules)).call('GET', '/summary')).body;
  const deny = (action, more = {}) => ({ effect: 'deny', action, ...more });
  expect(await seenBy('op', 'operator')).toMatchObject({ actions: null, timeouts: { count: 1 } });
  expect(await seenBy('aud', 'viewer', { effect: 'allow', action: 'audit.read' })).toMatchObject({
    actions: { people: [{ actor: 'administrator' }] },
  });
  const rules = [
    deny('audit.read'),
    deny('etl.read'),
    deny('dead-letter.read', { queue: 'sealed' }),
  ];
  expect(await seenBy('fenced', 'administrator', ...rules)).toMatchObject({
    actions: null,
    timeouts: null,
    deadLetters: { count: 2, items: [{ queue: 'ocr' }] },
  });
});

test('stalled loads lead under every sort, and paging gives each load once', async () => {
  const names = async (query) =>
    (
      await allItems(({ cursor }) =>
        les.api(`/media?limit=1&${query}${cursor ? `&cursor=${cursor}` : ''}`),
      )
    ).map(({ name }) => name);
  for (const sort of mediaSort.options) {
    for (const order of ['asc', 'desc']) {
      const listed = await names(`first=stalled&sort=${sort}&order=${order}`);
      expect(listed.slice(0, 2).sort(), sort).toEqual(['jammed', 'stuck']);
      expect(listed.sort(), sort).toEqual(Object.keys(ids).sort());
    }
  }
  expect(await names(`sort=finished&finishedSince=${since}`)).toEqual(['late', 'early', 'flawed']);
  expect((await names('sort=errors'))[0]).toBe('flawed');
});

test('an operator with no media folder is told which setting gives one', async () => {
  const { call } = await addUser(les, 'newcomer', 'operator');
  expect(await call('POST', '/media', { path: makeFolder() })).toMatchObject({
    status: 403,
    body: { detail: expect.stringMatching(/No media folder is set.*--media-folders/) },
  });
});

test('les summary, les loads and les alerts ack tell of the night and close it', async () => {
  const [told, listed, wrong, acknowledged] = await Promise.all([
    run('summary', '--since', since),
    run('loads', '--state', 'finished', '--sort', 'name', '--search', 'l', '--json'),
    run('summary', '--since', 'dawn'),
    run('alerts', 'ack', '--media', 'flawed'),
  ]);
  expect(told.stdout).toContain('2 loads complete, 1 load with errors, 3 dead letters, 1 timeout');
  expect(told.stdout).toMatch(/Ended with errors \(1\)\n.* flawed .* 1 not processed/);
  expect(
    listed.stdout
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).name),
  ).toEqual(['early', 'flawed', 'late', 'old']);
  expect(wrong).toMatchObject({ status: 2, stderr: expect.stringContaining('--since') });
  expect(acknowledged.stdout).toMatch(/^Acknowledged: .* ended with errors/);
  expect((await les.api('/alerts?state=open&kind=load-errors')).items).toEqual([]);
});
