import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { BUILT_IN_ETLS } from '#etls';
import { md5, noise, zipOf } from '../apps/etls/src/testing/samples.js';
import { startTestEtl, startTestServer } from '../test/server.js';
import { cleanUp, makeFolder, startEtl } from '../test/stack.js';
import { askAndAnswer } from './ask-and-answer.js';
import { readMd5List } from './md5-list.js';

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const read = (path) => readFileSync(at(path), 'utf8');

let server;
beforeAll(async () => {
  server = await startTestServer();
  const dataDir = makeFolder();
  for (const name of ['load', 'identify', 'expand']) {
    const etl = await BUILT_IN_ETLS[name].create({ dataDir, depotDir: join(dataDir, 'depots') });
    await startTestEtl(server.bus, etl);
  }
});
afterAll(cleanUp);

const load = async (files) => (await server.api('/media', { path: makeFolder(files) })).id;

test('the guide shows the examples as they are', () => {
  const guide = read('../docs/writing-an-etl.md');
  expect(guide).toContain(`\`\`\`ts\n${read('tag-known-files.ts')}\`\`\``);
  expect(guide).toContain(`\`\`\`sql\n${read('count-bytes.sql')}\`\`\``);
  expect(read('../docs/queues.md')).toContain(`\`\`\`ts\n${read('ask-and-answer.ts')}\`\`\``);
});

test('the library example gets its question back', async () => {
  const question = { kind: 'load', mediaId: randomUUID(), path: '/cases/one' };
  expect(await askAndAnswer(server.bus.databaseUrl, question)).toMatchObject(question);
});

test('the TypeScript example tags the listed files, within archives too', async () => {
  const outfile = at('../dist/examples/tag-known-files.js');
  await build({
    entryPoints: [at('tag-known-files.ts')],
    bundle: true,
    external: ['les-monitor'],
    platform: 'node',
    format: 'esm',
    outfile,
  });
  const lists = makeFolder({ 'known.txt': `${md5('wanted')}  a\n${md5(noise(5000))}  b\n` });
  await startEtl(outfile, server.bus, { env: { MD5_LIST: join(lists, 'known.txt') } });

  const id = await load({
    one: 'wanted',
    other: 'harmless',
    'a.zip': await zipOf({ two: noise(5000) }),
  });
  await server.shows(`/media/${id}`, { state: 'complete' });
  const { items } = await server.api(`/media/${id}/files?kind=file`);
  expect(
    Object.fromEntries(items.map(({ path, tags }) => [path.replace(/^[^/]*\//, ''), tags])),
  ).toEqual({ one: ['Known file'], other: [], 'a.zip': [], 'a.zip/two': ['Known file'] });
});

test('a load waits for the SQL example, which adds up its bytes and balances the books', async () => {
  const { db } = server.bus;
  await db.query(read('count-bytes.sql'));
  const id = await load({ a: '12345', b: 'x'.repeat(2000), empty: '' });
  const waiting = 'SELECT FROM "count bytes"';
  await expect.poll(async () => (await db.query(waiting)).rowCount).toBe(3);
  await server.caughtUp(300);
  expect((await server.api(`/media/${id}`)).state).toBe('loading');

  await db.query('SELECT count_bytes()');
  const media = await server.shows(`/media/${id}`, { state: 'complete' });
  expect(media.received).toBe(media.sent);
  expect((await db.query('SELECT * FROM media_size')).rows).toEqual([
    { media_id: id, files: '3', bytes: '2005' },
  ]);
  expect((await server.api('/etls')).items).toContainEqual(
    expect.objectContaining({ name: 'count bytes', state: 'idle' }),
  );
});

const [A, B] = [md5('a'), md5('b')];
const listOf = (list) => readMd5List(join(makeFolder({ list }), 'list'));

test.each([
  ['from md5sum', `${A}  one\n\\${B} *two\\nlines\n`],
  ['with comments and blank lines', `# known\n\n  ${A}\n\n${B}`],
  ['in capitals, with a BOM and CRLF', `\uFEFF${A.toUpperCase()}\r\n${B}\r\n`],
  ['in UTF-16', Buffer.from(`\uFEFF${A}\r\n${B}\r\n`, 'utf16le')],
  ['as quoted CSV', `"${A}","one"\n"${B}","two"\n`],
])('reads a list of MD5s %s', (_, list) => {
  expect(listOf(list)).toEqual(new Set([A, B]));
});

test.each([
  ['a hash that is too short', `${A}\n${B.slice(1)}\n`, /Line 2 of .*list does not start with/],
  ['a SHA-1', `${A}01234567\n`, /Line 1 /],
  ['nothing in it', '# none\n', /lists no MD5s/],
])('refuses a list with %s', (_, list, reason) => {
  expect(() => listOf(list)).toThrow(reason);
});
