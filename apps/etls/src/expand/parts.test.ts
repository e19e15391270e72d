import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test, vi } from 'vitest';
import { CONTENT_TYPES } from '#etl';
import { Series } from '../common/part-names.js';
import { compareSource } from '../load/compare.js';
import { cut } from '../testing/archives.js';
import { makeFolder, md5, startPipeline } from '../testing/pipeline.js';
import { noise, tarOf, zipOf } from '../testing/samples.js';

// Expand looks for its programs once, as it is imported.
const path = vi.hoisted(() => {
  const { PATH } = process.env;
  process.env.PATH = '';
  return PATH;
});
const { EXPAND } = await import('./openers.js');
await import('./etl.js');
process.env.PATH = path;

let pipeline;
beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'expand']);
});
const load = (files) => pipeline.load(makeFolder(files));
const secret = noise(30_000);
const zipParts = async () => cut(await zipOf({ secret }), 3, (n) => `a.zip.00${n}`);

test.each([
  ['disk.E01', 'ewf', 1, '.E01'],
  ['disk.EAA', 'ewf', 100, '.EAA'],
  ['disk.fab', 'ewf', 777, '.FAB'],
  ['disk.Ex02', 'ewf', 2, '.Ex02'],
  ['a.part02.rar', 'rar', 2, '.part00002.rar'],
  ['a.r00', 'rar', 2, '.r00'],
  ['a.s00', 'rar', 102, '.s00'],
  ['a.z01', 'zip', 2, '.z01'],
  ['a.7z.010', 'bytes', 10, '.010'],
  ['a.tar.ab', 'bytes', 2, '.002'],
])('%s is a part of the kind %s with the number %i', (name, kind, number, ending) => {
  const series = Series.of(name).find((each) => each.kind === kind);
  expect([series.number, series.endingOf(number)]).toEqual([number, ending]);
});

test('joins a file that was cut up, whether or not its first part is an archive', async () => {
  const text = Buffer.concat([Buffer.from('plain words\n'.repeat(1000)), secret]);
  const { at, problems } = await load({
    ...(await zipParts()),
    ...cut(gzipSync(secret), 2, (n) => `b.gz.a${'ab'[n - 1]}`),
    ...cut(text, 3, (n) => `c.00${n}`),
  });
  expect(problems).toEqual([]);
  expect(at['a.zip.001/a.zip/secret'].md5).toBe(md5(secret));
  expect(at['b.gz.aa/b.gz/b'].md5).toBe(md5(secret));
  expect(at['c.002/c'].md5).toBe(md5(text));
});

test('waits for parts that an archive gives after a checkpoint', async () => {
  const [first, ...later] = Object.entries(await zipParts());
  const filler = Array.from({ length: 2100 }, (_, n) => [`f${n}`, '']);
  const tar = await tarOf([first, ...filler, ...later].map(([name, bytes]) => [{ name }, bytes]));
  const twice = await startPipeline(['load', 'identify', 'expand', 'expand']);
  const { at, problems } = await twice.load(makeFolder({ 'all.tar': tar }));
  expect(problems).toEqual([]);
  expect(at['all.tar/a.zip.001/a.zip/secret'].md5).toBe(md5(secret));
});

test('a gap, and a part with no first, are problems', async () => {
  const parts = await zipParts();
  delete parts['a.zip.002'];
  const { problems } = await load({ ...parts, 'b.7z.002': secret });
  expect(problems).toEqual(
    expect.arrayContaining([
      'a.zip.001: A part is missing between a.zip.001 and a.zip.003.',
      expect.stringMatching(/^a.zip.003: .*the part after a.zip.001 is missing/),
      expect.stringMatching(/^b.7z.002: .*its first part is missing/),
    ]),
  );
});

test('files that are only named like parts are not joined', async () => {
  const { at, problems } = await load({
    'a.001': await zipOf({ one: '1' }),
    'a.002': await zipOf({ two: '2' }),
    'b.zip': await zipOf({ three: '3' }),
    'b.z01': secret,
  });
  expect(Object.keys(at)).toEqual(
    expect.arrayContaining(['a.001/one', 'a.002/two', 'b.zip/three']),
  );
  expect(problems).toEqual([expect.stringMatching(/^b.z01: .*does not belong/)]);
});

test('without 7-Zip, Expand leaves a 7z to the audit and reports its later parts', async () => {
  expect(EXPAND.opens).not.toContain(CONTENT_TYPES['7z']);
  const archive = Buffer.concat([Buffer.from('377abcaf271c0004', 'hex'), secret]);
  const { problems } = await load(cut(archive, 2, (n) => `a.7z.00${n}`));
  expect(problems).toEqual([expect.stringMatching(/^a.7z.002: .*It needs 7-Zip/)]);
});

test('a load of a first part takes in the others, and they are verified with it', async () => {
  const folder = makeFolder({ ...(await zipParts()), 'a.zip.txt': 'x', 'b.zip.002': 'y' });
  const { files, problems, mediaId } = await pipeline.load(`${folder}/a.zip.001`);
  expect(problems).toEqual([]);
  expect(files.map((file) => file.path).sort()).toEqual([
    'a.zip.001',
    'a.zip.001/a.zip',
    'a.zip.001/a.zip/secret',
    'a.zip.002',
    'a.zip.003',
  ]);
  const findings = [];
  for await (const finding of compareSource(pipeline.bus.db, mediaId, `${folder}/a.zip.001`, []))
    findings.push(finding);
  expect(findings).toEqual([{ kind: 'checked', text: expect.stringMatching(/^3 files/) }]);
});
