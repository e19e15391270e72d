import { createHash } from 'node:crypto';
import { opendirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { exifOf, jpegOf, md5, noise, tarOf, zipOf } from '../apps/etls/src/testing/samples.js';
import { eventually, openTestBus } from '../test/server.js';
import { cleanUp, makeFolder, startEtl, startServe } from '../test/stack.js';
import { statusSender } from '../test/status-sender.js';

let bus, les, loader;
beforeAll(async () => {
  bus = await openTestBus();
  const others = ['identify', 'expand', 'carve', 'exif', 'index'];
  const patience = others.map((name) => `${name}=5m`).join();
  les = await startServe(bus.databaseUrl, {
    args: ['--etl-timeout', '3s', '--etl-timeouts', patience],
  });
  [loader] = await Promise.all(['load', ...others].map((name) => startEtl(name, les)));
});
afterAll(cleanUp);

const inside = (path) => path.replace(/^[^/]*\//, '');
const shows = (id, expected) => eventually(() => les.api(`/media/${id}`), expected);

async function md5sOf(id) {
  const all = [];
  for (let cursor = ''; cursor !== null;) {
    const query = `kind=file&limit=1000${cursor && `&cursor=${cursor}`}`;
    const { items, next } = await les.api(`/media/${id}/files?${query}`);
    all.push(...items.map((file) => `${inside(file.path)} ${file.md5}`));
    cursor = next;
  }
  return all.sort();
}

/** Holds an ETL at a known point, by a lock that it will wait for. */
async function holdLock(statement, values = []) {
  const client = new pg.Client(bus.databaseUrl);
  await client.connect();
  await client.query('BEGIN');
  await client.query(statement, values);
  const blocked = 'SELECT FROM pg_stat_activity WHERE $1 = ANY(pg_blocking_pids(pid))';
  onTestFinished(() => client.end());
  return {
    reached: () => eventually(() => bus.db.query(blocked, [client.processID]), { rowCount: 1 }),
    release: () => client.query('ROLLBACK'),
  };
}

test('a load passes through every built-in ETL, and its report lists the archives that failed', async () => {
  const photo = jpegOf(3000, exifOf({ 0x010f: 'Acme' }));
  const disk = Buffer.concat([Buffer.alloc(4096), photo, Buffer.alloc(4096)]);
  const zip = await zipOf({ 'disk.dd': disk, 'letter.txt': 'Meet at the harbour.' });
  const encrypted = await zipOf({ secret: 'x' });
  encrypted[encrypted.indexOf('PK\x01\x02') + 8] |= 1;
  let deep = Buffer.from('core');
  for (let level = 0; level < 11; level++) deep = gzipSync(deep);
  const media = await les.load(
    makeFolder({
      'backup.tgz': gzipSync(await tarOf([[{ name: 'files.zip' }, zip]])),
      'encrypted.zip': encrypted,
      'corrupt.zip': (await zipOf({ a: noise(999) })).subarray(0, 500),
      deep,
    }),
  );

  expect(media).toMatchObject({
    state: 'complete-with-errors',
    percent: 100,
    received: media.sent,
    problems: 4,
    deadLetters: 0,
  });
  const report = await les.api(`/media/${media.id}/report`);
  expect(report.stages.flatMap((stage) => (stage.received === '0' ? [] : stage.etls))).toEqual([
    'load',
    'identify',
    'expand',
    'carve',
    'exif',
    'index',
  ]);
  expect(
    report.omissions.map(({ kind, path, reason }) => `${kind} ${inside(path)}: ${reason}`).sort(),
  ).toEqual([
    expect.stringMatching(/^problem corrupt.zip\/a: It is corrupt/),
    expect.stringMatching(/^problem corrupt.zip: The archive is corrupt/),
    expect.stringMatching(/^problem deep\/.*: Not expanded: it passes the depth limit/),
    'problem encrypted.zip/secret: It is encrypted.',
  ]);

  const within = 'backup.tgz/backup.tar/files.zip';
  const [carved] = (await les.api(`/media/${media.id}/files?origin=carved`)).items;
  expect([inside(carved.path), carved.md5]).toEqual([`${within}/disk.dd/4096.jpg`, md5(photo)]);
  expect((await bus.db.query('SELECT file_id, make FROM les.exif')).rows).toEqual([
    { file_id: carved.id, make: 'Acme' },
  ]);
  const hits = (await les.api(`/media/${media.id}/search?q=harbour`)).items;
  expect(hits.map((hit) => inside(hit.path))).toEqual([`${within}/letter.txt`]);
});

test('a load is not complete when Sent equals Received while an archive is being opened', async () => {
  const inner = await zipOf({ 'last.txt': 'evidence' });
  const outer = await zipOf({ 'inner.zip': inner });
  // Expand reads this table when it opens an archive within an archive.
  const lock = await holdLock('LOCK TABLE les.expansion');
  const { id } = await les.api('/media', { path: makeFolder({ 'outer.zip': outer }) });
  await lock.reached();
  await shows(id, { sent: '5', received: '4' });
  const eager = statusSender(bus, { mediaId: id, stage: 3 });
  await eager.say('eager', { received: 1 });
  await eager.say('Idle', { received: 1 });
  await shows(id, { sent: '5', received: '5' });

  // A whole later load goes by, so the first has had all the time that it needs to settle.
  expect((await les.load(makeFolder({ a: 'text' }))).state).toBe('complete');
  const held = await les.api(`/media/${id}`);
  expect(held).toMatchObject({ state: 'loading', sent: '5', received: '5' });
  expect(held.percent).toBeLessThan(100);

  await lock.release();
  expect((await les.finished(id)).state).toBe('complete');
  expect(await md5sOf(id)).toContain(`outer.zip/inner.zip/last.txt ${md5('evidence')}`);
  expect((await les.api(`/media/${id}/search?q=evidence`)).items).toHaveLength(1);
});

test('a loader killed halfway stalls the load, and another resumes it without doubles', async () => {
  // More than one checkpoint holds. Each file's contents are its name.
  const names = Array.from({ length: 2050 }, (_, n) => `file-${n}`);
  const folder = makeFolder(Object.fromEntries(names.map((name) => [name, name])));
  let last;
  for await (const entry of opendirSync(folder)) last = entry.name;
  const lock = await holdLock('INSERT INTO les.content (md5, sha256, size) VALUES ($1, $2, 0)', [
    md5(last),
    createHash('sha256').update(last).digest('hex'),
  ]);
  const { id } = await les.api('/media', { path: folder });
  await lock.reached();
  loader.signal('SIGKILL');
  await loader.exited;
  await lock.release();

  await shows(id, { state: 'stalled', diagnosis: { code: 'no-etl', queue: 'load' } });
  const before = await md5sOf(id);
  expect(before.length).toBeGreaterThan(0);
  expect(before.length).toBeLessThan(names.length);
  await shows(id, { state: 'stalled', received: `${2 * before.length}` });

  await startEtl('load', les);
  // The load itself, and each file to Identify and to Index.
  const messages = `${2 * names.length + 1}`;
  await shows(id, { state: 'complete', sent: messages, received: messages });
  expect(await md5sOf(id)).toEqual(names.map((name) => `${name} ${md5(name)}`).sort());
});
