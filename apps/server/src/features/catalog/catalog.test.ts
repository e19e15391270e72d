import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { setPrimaryPhoto } from '#catalog';
import { routes } from '#contract';
import { BUILT_IN_ETLS } from '#etls';
import { startTestEtl, startTestServer } from '../../../../../test/server.js';
import { cleanUp, makeFolder } from '../../../../../test/stack.js';
import { md5, pngOf, zipOf } from '../../../../etls/src/testing/samples.js';

const PHOTO = pngOf(3000);

let server, id, otherId, withoutCatalog;
const ask = (path) => server.request(`/media/${id}/${path}`);
const items = async (path) => (await server.api(`/media/${id}/${path}`)).items;
const paths = async (path) => (await items(path)).map((file) => file.path).sort();
const fileAt = async (path) => (await items('files')).find((file) => file.path === path);

beforeAll(async () => {
  server = await startTestServer();
  const folder = makeFolder({
    'case/notes/Plan 100%.txt': 'Meet at the harbour at dawn.',
    'case/notes/list.txt': 'rope, harbour map',
    'case/a.zip': await zipOf({ 'inner.txt': 'The dawn ferry leaves the Harbour.' }),
    'case/photo.png': PHOTO,
    'case/drawing.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    'other/log.txt': 'harbour at dawn',
  });
  ({ id } = await server.api('/media', { path: join(folder, 'case') }));
  ({ id: otherId } = await server.api('/media', { path: join(folder, 'other') }));
  withoutCatalog = {
    files: await server.api(`/media/${id}/files`),
    search: await server.api(`/media/${id}/search?q=dawn`),
    photo: (await ask('photo')).status,
  };

  const dataDir = makeFolder();
  for (const name of ['index', 'expand', 'identify', 'load']) {
    const etl = await BUILT_IN_ETLS[name].create({ dataDir, depotDir: join(dataDir, 'depots') });
    await startTestEtl(server.bus, etl);
  }
  for (const each of [id, otherId]) await server.shows(`/media/${each}`, { state: 'complete' });
});
afterAll(cleanUp);

test('with no catalog, a media has no files, no hits and no photo', () => {
  const none = { items: [], next: null };
  expect(withoutCatalog).toEqual({ files: none, search: none, photo: 404 });
});

test('describes each file as the contract says', async () => {
  const answer = await server.api(`/media/${id}/files`);
  expect(routes.listFiles.response.parse(answer)).toEqual(answer);
  const zip = await fileAt('case/a.zip');
  expect(zip).toMatchObject({ type: 'zip', origin: 'normal', hasChildren: true, tags: [] });
  expect(await fileAt('case/a.zip/inner.txt')).toMatchObject({
    parentId: zip.id,
    size: 34,
    md5: md5('The dawn ferry leaves the Harbour.'),
    origin: 'expanded',
    type: 'text',
    hasChildren: false,
  });
  expect(await fileAt('case')).toMatchObject({ kind: 'folder', parentId: null, md5: null });
});

test.each([
  ['files?', 8],
  ['search?q=harbour&', 3],
])('pages of %s hold each file once', async (list, count) => {
  const seen = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await server.api(`/media/${id}/${list}limit=2${cursor && `&cursor=${cursor}`}`);
    seen.push(...page.items);
    cursor = page.next;
  }
  expect(seen).toHaveLength(count);
  expect(seen).toEqual(await items(list));
});

test.each([
  ['parentId=root', ['case']],
  ['kind=folder', ['case', 'case/notes']],
  ['origin=expanded', ['case/a.zip/inner.txt']],
  ['search=PLAN', ['case/notes/Plan 100%.txt']],
  ['search=%25', ['case/notes/Plan 100%.txt']],
  [`md5=${md5(PHOTO).toUpperCase()}`, ['case/photo.png']],
])('filters files by %s', async (filter, expected) => {
  expect(await paths(`files?${filter}`)).toEqual(expected);
});

test('lists what lies directly in a folder', async () => {
  const notes = await fileAt('case/notes');
  expect(await paths(`files?parentId=${notes.id}`)).toEqual([
    'case/notes/Plan 100%.txt',
    'case/notes/list.txt',
  ]);
});

test("finds the media's own files that hold every word, with an excerpt", async () => {
  expect(await paths('search?q=DAWN+harb*')).toEqual([
    'case/a.zip/inner.txt',
    'case/notes/Plan 100%.txt',
  ]);
  expect(await items('search?q=rope')).toMatchObject([{ excerpt: 'rope, harbour map' }]);
  expect(await items(`search?q=${encodeURIComponent("'&|!(*")}`)).toEqual([]);
});

test('serves the primary photo, but only an image whose contents are there', async () => {
  const { db } = server.bus;
  const refusal = async () => {
    const response = await ask('photo');
    return [response.status, (await response.json()).detail];
  };
  expect(await refusal()).toEqual([404, `There is no primary photo of media ${id}.`]);

  await setPrimaryPhoto(db, id, (await fileAt('case/drawing.svg')).id);
  expect(await refusal()).toEqual([404, expect.stringContaining('it is not a JPEG')]);

  await setPrimaryPhoto(db, id, (await fileAt('case/photo.png')).id);
  const response = await ask('photo');
  expect(response.headers.get('content-type')).toBe('image/png');
  expect(Buffer.from(await response.arrayBuffer())).toEqual(PHOTO);

  await db.query('UPDATE les.content SET depot_id = NULL, depot_offset = NULL WHERE md5 = $1', [
    md5(PHOTO),
  ]);
  expect(await refusal()).toEqual([404, expect.stringContaining('its contents are missing')]);
});

test.each(['files', 'search?q=a', 'photo'])('%s of an unknown media is not found', async (path) => {
  expect((await server.request(`/media/${randomUUID()}/${path}`)).status).toBe(404);
});

test.each([
  'files?cursor=nonsense',
  `files?cursor=${Buffer.from('["x"]').toString('base64url')}`,
  'files?md5=12',
  'search',
])('refuses %s', async (path) => {
  expect((await ask(path)).status).toBe(400);
});
