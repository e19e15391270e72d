import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { registerEtl } from '#bus';
import { makeFolder, md5, startPipeline } from '../testing/pipeline.js';
import { noise, tarOf, zipOf } from '../testing/samples.js';
import { expandEtl } from './etl.js';
import { EXPAND } from './openers.js';

let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'expand']);
});
const load = (files) => pipeline.load(makeFolder(files));
const CENTRAL_HEADER = 'PK\x01\x02';

test('opens archives within archives', async () => {
  const large = noise(2_500_000);
  const inner = await zipOf({ 'docs/é.txt': 'deep', large, empty: '' });
  const tar = await tarOf([
    [{ name: './dir', type: 'directory' }],
    [{ name: './dir/inner.zip' }, inner],
    [{ name: 'link', type: 'symlink', linkname: '../x' }],
    [{ name: 'twice' }, 'one'],
    [{ name: 'twice' }, 'two'],
    [{ name: 'naïve' }, ''],
  ]);
  const { at, files, problems, notes } = await load({ 'a.tgz': gzipSync(tar) });
  const zip = 'a.tgz/a.tar/dir/inner.zip';
  expect(problems).toEqual([]);
  expect(at[`${zip}/docs/é.txt`]).toMatchObject({
    md5: md5('deep'),
    origin: 'expanded',
    parentId: at[zip].id,
    depth: 3,
  });
  expect(md5(await pipeline.bytesOf(at[`${zip}/large`]))).toBe(md5(large));
  expect([at[`${zip}/empty`].md5, at['a.tgz/a.tar/naïve'].md5]).toEqual([md5(''), md5('')]);
  expect(files.filter((file) => file.path.endsWith('twice')).map((file) => file.md5)).toEqual([
    md5('one'),
    md5('two'),
  ]);
  expect(notes).toEqual(['a.tgz/a.tar/link: A link to ../x, which was not followed.']);
});

test('an archive with more members than one checkpoint takes comes out whole', async () => {
  const entries = Array.from({ length: 2100 }, (_, n) => [{ name: `${n}` }, `${n}`]);
  const { files } = await load({ 'many.tar': await tarOf(entries) });
  expect(files.filter((file) => file.origin === 'expanded')).toHaveLength(2100);
});

test('damage is a problem, and what can be read is kept', async () => {
  const flipped = await zipOf({ bad: 'payload', good: 'fine' }, { compress: false });
  flipped[flipped.indexOf('payload')] ^= 1;
  const encrypted = await zipOf({ secret: 'x', open: 'y' });
  encrypted[encrypted.indexOf(CENTRAL_HEADER) + 8] |= 1;
  const tar = await tarOf([
    [{ name: 'first' }, 'whole'],
    [{ name: 'second' }, noise(9000)],
  ]);
  const { at, problems } = await load({
    'flipped.zip': flipped,
    'encrypted.zip': encrypted,
    'cut.zip': (await zipOf({ a: noise(999) })).subarray(0, 500),
    'cut.gz': gzipSync(noise(900_000)).subarray(0, 600_000),
    'cut.tar': tar.subarray(0, 5000),
  });
  expect(problems).toEqual([
    expect.stringMatching(
      /^cut.gz\/cut: It is corrupt: unexpected end of file. \d+ bytes were recovered/,
    ),
    expect.stringMatching(/^cut.tar\/second: It is corrupt/),
    expect.stringMatching(/^cut.tar: The archive is corrupt/),
    expect.stringMatching(/^cut.zip\/a: It is corrupt: unexpected end of file. \d+ bytes/),
    expect.stringMatching(/^cut.zip: The archive is corrupt/),
    'encrypted.zip/secret: It is encrypted.',
    'flipped.zip/bad: It is corrupt: its checksum is wrong. 7 bytes were recovered.',
  ]);
  expect(
    [at['flipped.zip/good'], at['encrypted.zip/open'], at['cut.tar/first']].map((file) => file.md5),
  ).toEqual(['fine', 'y', 'whole'].map(md5));
});

test('a tar is read on past a damaged header', async () => {
  const names = ['a', 'b', 'c', 'd', 'e'];
  const tar = await tarOf(names.map((name) => [{ name }, name]));
  for (const entry of [1, 3]) tar[entry * 1024] ^= 0x10;
  const { files, problems } = await load({ 'x.tar': tar });
  expect(files.filter((file) => file.origin === 'expanded').map((file) => file.md5)).toEqual(
    ['a', 'c', 'e'].map(md5),
  );
  expect(problems).toEqual([expect.stringMatching(/^x.tar: The archive is corrupt/)]);
});

test('a link in a zip is listed as a link', async () => {
  const { at, notes } = await load({
    'x.zip': await zipOf({ to: '../y' }, { mode: 0o120777, compress: false }),
  });
  expect(at['x.zip/to']).toMatchObject({ kind: 'link', md5: null });
  expect(notes).toEqual(['x.zip/to: A link to ../y, which was not followed.']);
});

test('stops at the depth limit', async () => {
  let bytes = Buffer.from('core');
  for (let level = 0; level < 11; level++) bytes = gzipSync(bytes);
  const { files, problems } = await load({ x: bytes });
  expect(files).toHaveLength(12);
  expect(problems).toEqual([expect.stringMatching(/passes the depth limit of 10/)]);
});

test('an empty disk is no bomb, and nested archives share one limit', async () => {
  const zeros = gzipSync(Buffer.alloc(10 * 2 ** 20));
  const times = (count) => Buffer.concat(Array(count).fill(zeros));
  const inner = await zipOf({ 'b.gz': times(4) });
  const { at, problems } = await load({
    'disk.gz': times(7),
    'nest.zip': await zipOf({ 'a.gz': times(4), 'inner.zip': inner }),
  });
  expect(problems).toEqual([expect.stringMatching(/^nest.zip\/inner.zip\/b.gz: .* ratio limit/)]);
  expect(at['disk.gz/disk'].size).toBe(70 * 2 ** 20);
  expect(at['nest.zip/a.gz/a'].size).toBe(40 * 2 ** 20);
});

test('keeps to the limits that it is given', async () => {
  const dataDir = makeFolder();
  const strict = await startPipeline(['load', 'identify'], dataDir);
  await strict.run(expandEtl, { expandDepth: 1, expandRatio: 1, expandMebibytes: 1 });
  const { problems } = await strict.load(
    makeFolder({ deep: gzipSync(gzipSync('x')), large: gzipSync(Buffer.alloc(2 ** 21)) }),
  );
  expect(problems).toEqual([
    expect.stringMatching(/^deep.* depth limit of 1 .*expandDepth/),
    expect.stringMatching(/^large.* size limit of 1 MB .*expandMebibytes/),
  ]);
});

test('a depot that cannot be read makes dead letters, and the archives are not called corrupt', async () => {
  const late = await startPipeline(['load', 'identify']);
  await registerEtl(late.bus, EXPAND);
  const a = noise(5000);
  const archives = { z: await zipOf({ a }), g: gzipSync(a), t: await tarOf([[{ name: 'a' }, a]]) };
  const { mediaId, at } = await late.load(makeFolder(archives));
  rmSync(at.z.place.depotPath);
  await late.run('expand');
  await late.quiet();
  expect((await late.outcome(mediaId)).problems).toEqual([]);
  expect(await late.rows('SELECT reason FROM les.dead_letter')).toEqual(
    Array(3).fill({ reason: expect.stringContaining('ENOENT') }),
  );
});
