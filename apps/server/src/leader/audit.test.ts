import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { openBus } from '#bus';
import { CONTENT_TYPES } from '#etl';
import { BUILT_IN_ETLS, findProgram } from '#etls';
import { eventually, startTestEtl, startTestServer, stopAll } from '../../../../test/server.js';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { zipOf } from '../../../etls/src/testing/samples.js';

afterEach(stopAll);
afterAll(cleanUp);

const TEXTS = { 'a.txt': 'harbour', 'b.txt': 'dawn and tide', 'c.txt': 'a ledger under the floor' };
const SEVEN_ZIP = Buffer.concat([Buffer.from('377abcaf271c0004', 'hex'), Buffer.alloc(100, 1)]);

/** Built-in ETLs, and a reader of text that notes the length of each file that it is given. */
async function startLab(options = {}, names = ['load', 'identify', 'expand', 'index']) {
  const les = await startTestServer({ settleMs: 0, ...options });
  const dataDir = makeFolder();
  const folders = { dataDir, depotDir: join(dataDir, 'depots') };
  const start = async (name) => startTestEtl(les.bus, await BUILT_IN_ETLS[name].create(folders));
  const etls = {};
  for (const name of names) etls[name] = await start(name);
  const read = [];
  const startReader = (more = {}) =>
    startTestEtl(les.bus, {
      ...{ name: 'reader', queue: 'reader', stage: 10, fileTypes: [CONTENT_TYPES.text], ...more },
      handle: async (job) => void read.push(`${Buffer.concat(await job.contents().toArray())}`),
    });
  const post = (path, body?) => les.api(path, body, 'POST');

  /** Starts a load that stands still before Identify. `finish` lets it go on, and gives its end. */
  async function begin(files) {
    await post('/queues/identify/pause');
    const path = makeFolder(files);
    const at = `/media/${(await post('/media', { path })).id}`;
    await les.shows('/queues/identify/messages', { items: { length: Object.keys(files).length } });
    const resume = () => post('/queues/identify/resume');
    return { at, path, resume, finish: () => resume().then(() => ended(at)) };
  }

  async function ended(at) {
    const media = await les.shows(at, { state: expect.stringMatching(/^complete/) });
    const { items: omissions } = await les.api(`${at}/omissions`);
    const { items: coverage } = await les.api(`${at}/coverage`);
    return {
      ...media,
      named: omissions
        .map(({ kind, path }) => `${kind} ${path?.split('/').slice(1).join('/')}`)
        .sort(),
      reasons: omissions.map(({ reason }) => reason).join('\n'),
      coverage: Object.fromEntries(
        coverage.map((c) => [c.etl, [c.due, c.done, c.failed, c.skipped]]),
      ),
      timeline: (await les.api(`${at}/timeline`)).items.map(({ text }) => text).join('\n'),
    };
  }
  const load = async (files) => (await begin(files)).finish();
  const query = (text) => les.bus.db.query(text);
  return { ...les, ...folders, etls, start, startReader, read, post, begin, ended, load, query };
}

const READER_ROUTE = `/routes/0/${CONTENT_TYPES.text}/reader`;
const PROBLEMS = Object.keys(TEXTS).map((name) => `problem ${name}`);

test('a load that every ETL finished is complete on receipts, and its figures lead to its files', async () => {
  const lab = await startLab();
  await lab.startReader();
  const zip = await zipOf({ 'in.txt': 'inside' });
  const end = await lab.load({ ...TEXTS, 'd.zip': zip });
  expect(end).toMatchObject({
    state: 'complete',
    proof: { basis: 'receipts' },
    files: 4,
    bytes: `${Object.values(TEXTS).join('').length + zip.length}`,
    coverage: {
      load: [4, 4, 0, 0],
      identify: [5, 5, 0, 0],
      expand: [1, 1, 0, 0],
      reader: [4, 4, 0, 0],
      index: [4, 4, 0, 0],
    },
  });
  const files = (query) => lab.api(`/media/${end.id}/files?${query}`);
  expect(await files('etl=expand&outcome=done')).toMatchObject({ items: [{ type: 'zip' }] });
  expect(await files('etl=expand&outcome=failed')).toEqual({ items: [], next: null });
  await expect(files('etl=nobody')).rejects.toThrow('404');
});

describe('a file that passes an ETL by', () => {
  test('is sent again, once, when its route was deleted behind Les’s back', async () => {
    const lab = await startLab();
    await lab.startReader();
    const load = await lab.begin(TEXTS);
    await lab.query(`DELETE FROM "ETLRoute" WHERE "ETLQueueName" = 'reader'`);
    expect(await load.finish()).toMatchObject({
      state: 'complete',
      coverage: { reader: [3, 3, 0, 0] },
    });
    expect(lab.read.sort()).toEqual(Object.values(TEXTS).sort());
  });

  test('is sent to an ETL that joined after it had gone through', async () => {
    const lab = await startLab();
    await lab.post('/queues/index/pause');
    const load = await lab.begin(TEXTS);
    await load.resume();
    await lab.shows('/queues/index/messages', { items: { length: 3 } });
    await lab.startReader();
    await lab.post('/queues/index/resume');
    const end = await lab.ended(load.at);
    expect([end.state, lab.read.length]).toEqual(['complete', 3]);
    expect(end.timeline).toContain('reader was added after the load began');
  });

  test('is named when a selector was set in mid-load, and skipped when the load began with it', async () => {
    const lab = await startLab();
    await lab.startReader();
    const load = await lab.begin(TEXTS);
    await lab.api(READER_ROUTE, { selector: 'length < 10' }, 'PUT');
    const end = await load.finish();
    expect(end).toMatchObject({
      state: 'complete-with-errors',
      named: PROBLEMS.slice(1),
      coverage: { reader: [3, 1, 2, 0] },
    });
    expect(end.timeline).toMatch(/set the route of text to the queue “reader”/);
    expect(await lab.load(TEXTS)).toMatchObject({
      state: 'complete',
      coverage: { reader: [3, 1, 0, 2] },
    });
  });

  test('is named when the ETL was retired, whether it was waiting or yet to come', async () => {
    const lab = await startLab();
    await (await lab.startReader()).stop();
    const waiting = await lab.begin(TEXTS);
    await waiting.resume();
    await lab.shows('/queues/reader/messages', { items: { length: 3 } });
    const toCome = await lab.begin(TEXTS);
    await lab.api('/registry/reader', undefined, 'DELETE');
    expect(await toCome.finish()).toMatchObject({ state: 'complete-with-errors', named: PROBLEMS });
    expect((await lab.ended(waiting.at)).named).toEqual(
      Object.keys(TEXTS).map((name) => `dead-letter ${name}`),
    );
  });

  test('is named, and not sent again, when an operator moved it to another ETL', async () => {
    const lab = await startLab();
    await (await lab.startReader()).stop();
    await lab.startReader({ name: 'other', queue: 'other', fileTypes: [] });
    const load = await lab.begin(TEXTS);
    await load.resume();
    await lab.shows('/queues/reader/messages', { items: { length: 3 } });
    await lab.post('/queues/reader/move', { to: 'other', all: true });
    expect((await lab.ended(load.at)).named).toEqual(expect.arrayContaining(PROBLEMS));
  });

  test('is named when its row vanished and the load is finished anyway', async () => {
    const lab = await startLab({ etlTimeoutMs: 2000 });
    await (await lab.startReader()).stop();
    const load = await lab.begin(TEXTS);
    await load.resume();
    await lab.shows('/queues/reader/messages', { items: { length: 3 } });
    await lab.query('DELETE FROM reader');
    await lab.shows(load.at, { state: 'stalled', diagnosis: { code: 'unaccounted' } });
    await lab.post(`${load.at}/finish`);
    expect((await lab.ended(load.at)).named).toEqual(expect.arrayContaining(PROBLEMS));
  });
});

test('a purged file that is sent again and done is no longer an error', async () => {
  const lab = await startLab();
  await (await lab.startReader()).stop();
  const load = await lab.begin({ 'a.txt': 'harbour' });
  await load.resume();
  await lab.shows('/queues/reader/messages', { items: { length: 1 } });
  await lab.query('CREATE TABLE les.copy AS TABLE reader');
  await lab.post('/queues/reader/purge', { all: true });
  expect(await lab.ended(load.at)).toMatchObject({
    named: ['lost a.txt'],
    coverage: { reader: [1, 0, 1, 0] },
  });

  await lab.query(`INSERT INTO reader TABLE les.copy;
    INSERT INTO les.notice (media_id, body)
    SELECT "MediaID", json_build_object('type', 'books', 'mediaId', "MediaID", 'sent', 1) FROM les.copy`);
  await lab.startReader();
  await lab.shows(load.at, { state: 'complete', lost: 0, pass: 2 });
});

test('a route that would send Identify its own output is refused', async () => {
  const lab = await startLab({}, ['identify']);
  await expect(lab.api(`/routes/0/${CONTENT_TYPES.any}/identify`, {}, 'PUT')).rejects.toThrow(
    'No route may lead to identify',
  );
});

test('ETLs that share a name keep their own routes, and are retired one at a time', async () => {
  const lab = await startLab();
  await lab.startReader();
  await lab.startReader({ routeId: 7 });
  await lab.startReader({ queue: 'second' });
  await lab.load({ 'a.txt': 'harbour' });
  expect(lab.read).toEqual(['harbour', 'harbour']);
  await lab.api('/registry/reader?queue=second', undefined, 'DELETE');
  const { items } = await lab.api('/registry');
  expect(items.filter(({ name }) => name === 'reader').map(({ routeId }) => routeId)).toEqual([
    0, 7,
  ]);
});

test('a container that nothing opened is a problem, or a note if the lab leaves its type closed', async () => {
  const files = { 'a.7z': SEVEN_ZIP, 'b.zip': await zipOf({ 'in.txt': 'inside' }) };
  const open = await (await startLab({}, ['load', 'identify'])).load(files);
  expect(open).toMatchObject({
    state: 'complete-with-errors',
    named: ['problem a.7z', 'problem b.zip'],
  });
  expect(open.reasons).toContain('7-Zip');
  const lab = await startLab({ unopenedTypes: [CONTENT_TYPES['7z'], CONTENT_TYPES.zip] });
  // Expand takes a 7z only where 7-Zip is installed.
  const owed = findProgram('7zz', '7z') ? 2 : 1;
  expect(await lab.load(files)).toMatchObject({
    state: 'complete',
    named: ['note a.7z', 'note b.zip'],
    coverage: { identify: [2, 2, 0, 0], expand: [owed, 0, 0, owed] },
  });
  const [{ id }] = (await lab.api('/media')).items;
  await lab.query('DELETE FROM les.plan');
  expect((await lab.ended(`/media/${id}`)).coverage.expand).toEqual([owed, 0, 0, owed]);
});

test('an ETL that gives no receipts weakens the grounds, and is sent nothing twice', async () => {
  const etls = [{ name: 'Hasher', queue: 'hasher', stage: 9, fileTypes: [CONTENT_TYPES.any] }];
  const lab = await startLab({ etls });
  const load = await lab.begin(TEXTS);
  await load.resume();
  await lab.shows('/queues/hasher/messages', { items: { length: 3 } });
  const hasher = lab.sender({ mediaId: load.at.split('/')[2], stage: 9 });
  await lab.query('DELETE FROM hasher');
  await hasher.say('Hasher', { received: 3 });
  await hasher.say('Idle');
  expect(await lab.ended(load.at)).toMatchObject({
    state: 'complete',
    proof: { basis: 'counts', text: expect.stringContaining('Hasher') },
    coverage: { Hasher: [3, 3, 0, 0] },
  });
});

describe('the source', () => {
  const MANY = Object.fromEntries([...Array(2200).keys()].map((n) => [`${n}.txt`, `file ${n}`]));

  /** A full queue holds Load still after its first files, and it is then stopped. */
  async function interrupted() {
    const lab = await startLab({}, ['load', 'identify']);
    await lab.api('/queue-settings/identify', { maxLength: 10 }, 'PUT');
    await lab.post('/queues/identify/pause');
    const path = makeFolder(MANY);
    const at = `/media/${(await lab.post('/media', { path })).id}`;
    await eventually(() => lab.query('SELECT FROM les.room_wait'), { rowCount: 1 });
    await lab.etls.load.stop();
    await lab.api('/queue-settings/identify', undefined, 'DELETE');
    await lab.post('/queues/identify/resume');
    return { lab, at, path };
  }

  test('stalls its load while it is gone or is another, and the load goes on once it is back', async () => {
    const { lab, at, path } = await interrupted();
    const away = join(makeFolder(), 'away');
    renameSync(path, away);
    mkdirSync(path);
    await lab.start('load');
    const stalls = (text) =>
      lab.shows(at, { state: 'stalled', diagnosis: { text: expect.stringContaining(text) } });
    await stalls('has gone');
    for (const name of Object.keys(MANY)) writeFileSync(join(path, name), 'another drive');
    await stalls('holds other files');
    renameSync(path, join(makeFolder(), 'other'));
    renameSync(away, path);
    expect(await lab.ended(at)).toMatchObject({ state: 'complete', files: 2200 });
  });

  test('has each file named that was listed and then vanished unread', async () => {
    const { lab, at, path } = await interrupted();
    const { rows } = await lab.query('SELECT path FROM les.file');
    const stored = new Set(rows.map((row) => row.path.split('/')[1]));
    const vanished = Object.keys(MANY)
      .filter((name) => !stored.has(name))
      .slice(0, 2)
      .sort();
    for (const name of vanished) rmSync(join(path, name));
    await lab.start('load');
    expect(await lab.ended(at)).toMatchObject({
      named: vanished.map((name) => `problem ${name}`),
      coverage: { load: [2200, 2198, 2, 0] },
    });
  });

  test('is a problem when it holds no file', async () => {
    const lab = await startLab();
    const { id } = await lab.post('/media', { path: makeFolder() });
    expect(await lab.ended(`/media/${id}`)).toMatchObject({
      state: 'complete-with-errors',
      reasons: expect.stringContaining('holds no file'),
    });
  });

  test.runIf(process.platform === 'linux')('keeps the access times of its files', async () => {
    const lab = await startLab();
    const path = join(makeFolder(TEXTS), 'a.txt');
    utimesSync(path, 1_500_000_000, 1_400_000_000);
    await lab.ended(`/media/${(await lab.post('/media', { path })).id}`);
    expect(statSync(path).atimeMs).toBe(1_500_000_000_000);
  });
});

test.for([3000, 3 * 2 ** 20])(
  '%i bytes that a depot has damaged are stored afresh by a second load',
  async (size) => {
    const lab = await startLab({}, ['load', 'identify']);
    await lab.startReader();
    const files = { 'log.txt': 'harbour '.repeat(size / 8) };
    await lab.load(files);
    const depot = join(lab.depotDir, readdirSync(lab.depotDir)[0]);
    const bytes = readFileSync(depot);
    bytes[bytes.lastIndexOf('harbour')] = 0x48;
    writeFileSync(depot, bytes);
    await lab.load(files);
    expect(lab.read.map((text) => text === files['log.txt'])).toEqual([true, true]);
  },
);

test('files whose depot is overwritten in mid-load become dead letters, and reach no ETL as other bytes', async () => {
  const lab = await startLab();
  await lab.startReader();
  await lab.api('/queue-settings/*', { tries: 1 }, 'PUT');
  const lines = (count) => 'the tide turns at six\n'.repeat(count);
  const load = await lab.begin({ 'small.txt': lines(100), 'large.txt': lines(10_000) });
  const depot = join(lab.depotDir, readdirSync(lab.depotDir)[0]);
  const bytes = readFileSync(depot);
  for (let at = 0; (at = bytes.indexOf('six', at)) >= 0;) bytes.write('ten', at);
  writeFileSync(depot, bytes);
  const end = await load.finish();
  expect(end.named).toEqual([
    'dead-letter large.txt',
    'dead-letter small.txt',
    'problem large.txt',
  ]);
  expect(lab.read).toEqual([]);
});

test('a queue that is no part of loads holds none open, until it is included again', async () => {
  const lab = await startLab();
  await lab.api(`/routes/0/${CONTENT_TYPES.any}/copies`, {}, 'PUT');
  const load = await lab.begin(TEXTS);
  await load.resume();
  await lab.shows('/queues/copies/messages', { items: { length: 3 } });
  await lab.post('/queues/copies/exclude');
  const before = await lab.ended(load.at);
  expect([before.sent, before.timeline]).toEqual([
    before.received,
    expect.stringContaining('no part of any load'),
  ]);

  const after = await lab.load(TEXTS);
  expect(after).toMatchObject({
    state: 'complete',
    sent: after.received,
    proof: { basis: 'receipts' },
  });
  await lab.post('/queues/copies/include');
  await lab.shows(`/media/${after.id}`, { state: 'loading', sent: `${Number(after.sent) + 3}` });
});

test('rows that row-level security hides from Les stall the load', async () => {
  const owner = await startTestServer();
  await owner.api('/queues/secret', undefined, 'PUT');
  await owner.stop();
  const role = `les_${Date.now()}`;
  await owner.bus.db
    .query(`CREATE ROLE ${role} LOGIN PASSWORD 'x' IN ROLE pg_read_all_data, pg_write_all_data;
    ALTER TABLE secret ENABLE ROW LEVEL SECURITY`);
  const databaseUrl = Object.assign(new URL(owner.bus.databaseUrl), {
    username: role,
    password: 'x',
  }).href;
  const bus = openBus({ databaseUrl });
  const les = await startTestServer({ bus });
  const mediaId = crypto.randomUUID();
  const etl = les.sender({ mediaId, stage: 2 });
  await etl.say('Hasher', { sent: 1, received: 1 });
  await etl.say('Idle');
  await les.shows(`/media/${mediaId}`, {
    state: 'stalled',
    diagnosis: { code: 'queue-hidden', queue: 'secret' },
  });
  await owner.bus.db.query('ALTER TABLE secret DISABLE ROW LEVEL SECURITY');
  await les.shows(`/media/${mediaId}`, {
    state: 'complete',
    files: null,
    proof: { basis: 'counts' },
  });
  await les.stop().then(bus.close);
});

test('an audit that cannot be done stalls its load, which can still be finished anyway', async () => {
  const lab = await startLab();
  const load = await lab.begin(TEXTS);
  await lab.query('ALTER TABLE les.omission RENAME from_audit TO broken');
  await load.resume();
  await lab.shows(load.at, { state: 'stalled', diagnosis: { code: 'audit-failed' } });
  await lab.post(`${load.at}/finish`);
  await lab.shows(load.at, { state: 'complete-with-errors', proof: { basis: 'counts' } });
});
