import { createHash, randomBytes, randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { CONTENT_TYPES, findFiles } from '#catalog';
import { routes } from '#contract';
import { recordEvent, recordTag } from '#etl';
import { BUILT_IN_ETLS } from '#etls';
import { SIZE_TABLES } from '../../../../../packages/catalog/src/size-tables.js';
import { eventually, startTestEtl, startTestServer } from '../../../../../test/server.js';
import { cleanUp, makeFolder, runLes } from '../../../../../test/stack.js';
import { exifOf, jpegOf, zipOf } from '../../../../etls/src/testing/samples.js';

const PAGE = '<script>alert(1)</script>';
const SOURCE = {
  'case/page.html': PAGE,
  'case/Büro.txt': 'one',
  'case/報告 100%.txt': 'two',
  'case/empty': '',
  'case/large.bin': randomBytes(3_500_000),
  'case/huge.bin': Buffer.alloc(40_000_000, 1),
  'case/rots.bin': randomBytes(3_500_000),
  'case/rots.txt': 'These words will be damaged.',
  'case/broken.zip': `PK\x03\x04${'\0'.repeat(60)}`,
  'case/photo.jpg': jpegOf(
    100,
    exifOf({ 0x010f: 'Acme', 0x8769: { 0x9003: '2020:01:02 03:04:05' } }),
  ),
};

let server, id, otherId, files, sizes, beforeLoad, beforeIdentify, dueJourney;
const at = (name) => `/media/${id}/files/${files.find(({ path }) => path.endsWith(name)).id}`;
const bytesOf = async (response) => Buffer.from(await response.arrayBuffer());
const lastDownload = async () => (await server.api('/audit?action=file.download')).items[0];
const outcomes = ({ journey }) => journey.map(({ etl, outcome }) => `${etl} ${outcome}`);
const les = (...args) =>
  runLes(['file', id, ...args], {
    env: { LES_URL: server.url, LES_TOKEN: server.token, LES_DATA_DIR: makeFolder() },
  });

async function damage(name) {
  const [{ place }] = await findFiles(server.bus.db, { mediaId: id, pathContains: name, limit: 1 });
  const depot = await open(place.depotPath, 'r+');
  await depot.write('damaged', place.offset + 3);
  await depot.close();
}

beforeAll(async () => {
  SOURCE['case/a.zip'] = await zipOf({ 'inner.txt': 'inside' });
  const count = Object.keys(SOURCE).length;
  const bytes = `${Object.values(SOURCE).reduce((sum, one) => sum + Buffer.byteLength(one), 0)}`;
  sizes = { files: count, bytes, filesListed: count, bytesListed: bytes };
  server = await startTestServer();
  const folder = makeFolder({ ...SOURCE, 'other/b.txt': 'other' });
  ({ id: otherId } = await server.api('/media', { path: join(folder, 'other') }));
  beforeLoad = await server.api(`/media/${otherId}`);

  const dataDir = makeFolder();
  const start = async (name) =>
    startTestEtl(
      server.bus,
      await BUILT_IN_ETLS[name].create({ dataDir, depotDir: join(dataDir, 'depots') }),
    );
  await (await start('identify')).stop();
  for (const name of ['expand', 'exif', 'load']) await start(name);
  await startTestEtl(server.bus, {
    ...{ name: 'finder', queue: 'finder', stage: 9, fileTypes: [CONTENT_TYPES.jpg] },
    handle(job) {
      recordTag(job, { name: 'Camera', reason: 'It has a make.' });
      recordEvent(job, { title: 'Taken', start: new Date('2020-01-02T03:04:05.678Z') });
      recordEvent(job, { title: 'Never', start: 2n ** 64n - 1n });
    },
  });
  ({ id } = await server.api('/media', { path: join(folder, 'case') }));
  beforeIdentify = await server.shows(`/media/${id}`, { files: count });
  files = (await server.api(`/media/${id}/files`)).items;
  dueJourney = outcomes(await server.api(at('page.html')));
  await start('identify');
  await server.shows(`/media/${id}`, { state: 'complete-with-errors' });
  files = (await server.api(`/media/${id}/files`)).items;
}, 120_000);
afterAll(cleanUp);

test('a load has its files and bytes while it runs, at its end and in the list', async () => {
  expect(beforeLoad).toMatchObject({
    files: null,
    bytes: null,
    filesListed: null,
    bytesListed: null,
  });
  expect(beforeIdentify).toMatchObject({ ...sizes, finishedAt: null });
  expect(await server.api(`/media/${id}`)).toMatchObject(sizes);
  expect((await server.api('/media')).items).toMatchObject([sizes, { files: 1, bytes: '5' }]);
});

test('an upgrade works out the sizes of the loads that are there', async () => {
  await server.bus.db.query(
    `DROP TABLE les.source_read; ALTER TABLE les.source DROP files; ${SIZE_TABLES}`,
  );
  expect(await server.api(`/media/${id}`)).toMatchObject(sizes);
});

test('only the stage in which a file failed counts a failure', async () => {
  const { stages } = await server.api(`/media/${id}`);
  expect(stages.filter(({ failed }) => failed > 0)).toMatchObject([
    { etls: ['expand'], failed: 1 },
  ]);
});

test('a file has its tags, events and EXIF, as the contract says', async () => {
  const photo = await server.api(at('photo.jpg'));
  expect(routes.getFile.response.parse(photo)).toEqual(photo);
  expect(photo).toMatchObject({
    sha256: createHash('sha256').update(SOURCE['case/photo.jpg']).digest('hex'),
    parent: { path: 'case', kind: 'folder' },
    tagReasons: [{ name: 'Camera', reason: 'It has a make.' }],
    exif: { make: 'Acme', deviceTime: '2020-01-02T03:04:05', gpsTime: null },
    events: [{ startedAt: '2020-01-02T03:04:05.678Z' }, { title: 'Never', startedAt: null }],
    eventCount: 2,
  });
  const first = await server.api(`${at('photo.jpg')}/events?limit=1`);
  const rest = await server.api(`${at('photo.jpg')}/events?cursor=${first.next}`);
  expect([...first.items, ...rest.items]).toEqual(photo.events);
});

test('a journey has the ETLs that owe the file, and no others', async () => {
  const journey = async (name) => outcomes(await server.api(at(name)));
  expect(dueJourney).toEqual(['load done', 'identify due']);
  expect(await journey('photo.jpg')).toEqual([
    'load done',
    'identify done',
    'exif done',
    'finder done',
  ]);
  expect(await journey('inner.txt')).toEqual(['identify done']);
  expect(await journey('case')).toEqual([]);
  expect(await journey('broken.zip')).toEqual(['load done', 'identify done', 'expand failed']);
  expect((await server.api(at('broken.zip'))).omissions).toMatchObject([{ queue: 'expand' }]);
  expect(await server.api(at('a.zip'))).toMatchObject({ childCount: 1, omissions: [] });
});

test.each(['', '/events', '/contents'])(
  'a file of another media is not found: "%s"',
  async (below) => {
    for (const path of [at('page.html').replace(id, otherId), `/media/${id}/files/${randomUUID()}`])
      expect((await server.request(path + below)).status).toBe(404);
  },
);

test('a download is an attachment that cannot run, and is audited', async () => {
  const response = await server.request(`${at('page.html')}/contents`);
  expect(Object.fromEntries(response.headers)).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': expect.stringMatching(/^attachment; filename="?page.html"?$/),
    'content-length': `${PAGE.length}`,
    'x-content-type-options': 'nosniff',
    'content-security-policy': "sandbox; default-src 'none'",
  });
  expect(await response.text()).toBe(PAGE);
  expect(await lastDownload()).toMatchObject({
    outcome: 'done',
    target: { id, path: 'case/page.html' },
  });
});

test.each(['empty', 'large.bin', 'Büro.txt', '報告 100%.txt'])('%s arrives whole', async (name) => {
  const response = await server.request(`${at(name)}/contents`);
  expect((await bytesOf(response)).equals(Buffer.from(SOURCE[`case/${name}`]))).toBe(true);
  const header = response.headers.get('content-disposition');
  expect(header).toMatch(/^attachment; [ -~]+$/);
  expect(header).toContain(encodeURIComponent(name.replace('%', '_')));
});

test('a folder has nothing to download', async () => {
  expect((await server.request(`${at('case')}/contents`)).status).toBe(409);
});

test('a download that the caller breaks off is audited as failed', async () => {
  await (await server.request(`${at('huge.bin')}/contents`)).body.cancel();
  await eventually(lastDownload, { outcome: 'failed', detail: expect.stringContaining('closed') });
});

test('downloading is a right of its own, which also needs the right to read', async () => {
  await server.api('/access/users', { name: 'vi', role: 'viewer' });
  const { token } = await server.api('/access/tokens', { user: 'vi', name: 'test' });
  const status = async (below) =>
    (
      await server.request(at('page.html') + below, {
        headers: { authorization: `Bearer ${token}` },
      })
    ).status;
  expect([await status(''), await status('/contents')]).toEqual([200, 403]);
  expect(await lastDownload()).toMatchObject({ actor: 'vi', outcome: 'refused' });
  await server.api('/access/rules', { effect: 'allow', user: 'vi', action: 'file.download' });
  expect(await status('/contents')).toBe(200);
  await server.api('/access/rules', { effect: 'deny', user: 'vi', action: 'media.read' });
  expect(await status('/contents')).toBe(403);
});

test('damaged contents never pass for a whole download', async () => {
  await damage('rots.txt');
  const small = await server.request(`${at('rots.txt')}/contents`);
  expect([small.status, (await small.json()).detail]).toEqual([
    500,
    expect.stringContaining('damaged'),
  ]);

  await damage('rots.bin');
  await expect(server.request(`${at('rots.bin')}/contents`).then(bytesOf)).rejects.toThrow();
  await eventually(lastDownload, {
    outcome: 'failed',
    target: { path: 'case/rots.bin' },
    detail: expect.stringContaining('damaged'),
  });

  const folder = makeFolder();
  const saved = await les('rots.bin', '--save', folder);
  expect(saved).toMatchObject({ status: 1, stderr: expect.stringContaining('nothing was saved') });
  expect(readdirSync(folder)).toEqual([]);
});

test('les file shows a file, and saves it without replacing another', async () => {
  expect((await les('case/broken.zip')).stdout).toMatch(
    /Journey\n {2}load +done\n.*\n {2}expand +failed/,
  );
  expect((await les('nothing.txt')).stderr).toContain('has no file "nothing.txt"');
  const folder = makeFolder();
  expect((await les('large.bin', '--save', folder)).status).toBe(0);
  const path = join(folder, 'large.bin');
  expect((await les('page.html', '--save', path)).stderr).toContain('exists already');
  expect(readFileSync(path).equals(SOURCE['case/large.bin'])).toBe(true);
});
