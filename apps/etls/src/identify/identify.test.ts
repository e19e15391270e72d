import { gzipSync } from 'node:zlib';
import { supportedExtensions } from 'file-type';
import { expect, test } from 'vitest';
import { CONTENT_TYPES, contentTypeName } from '#etl';
import { makeFolder, startPipeline } from '../testing/pipeline.js';
import { jpegOf, noise, pngOf, tarOf, zipOf } from '../testing/samples.js';
import { detectTypes, HEAD_BYTES } from './detect.js';

test.each([
  ['nothing', '', ['empty']],
  ['text that starts like a bitmap', 'BMW parts list\n', ['text']],
  ['UTF-16 text', Buffer.from('\ufeffhello', 'utf16le'), ['text']],
  ['UTF-32LE text', Buffer.from('fffe00006800000069000000', 'hex'), ['text']],
  ['UTF-32BE text', Buffer.from('0000feff0000006800000069', 'hex'), ['text']],
  ['bytes after the mark of UTF-32', Buffer.from('0000feff8192a3b4c5d6e7f8', 'hex'), ['unknown']],
  ['Windows-1252 text', Buffer.from('caf\xe9 au lait', 'latin1'), ['text']],
  ['XML', '<?xml version="1.0"?><a/>', ['xml', 'text']],
  ['XML after a BOM', '\ufeff<?xml version="1.0"?><a/>', ['xml', 'text']],
  ['a PDF in plain text', '%PDF-1.4\n', ['pdf', 'text']],
  ['RTF', '{\\rtf1 hello}', ['rtf', 'text']],
  ['a vCard', 'BEGIN:VCARD\n', ['vcf', 'text']],
  ['a PGP message', '-----BEGIN PGP MESSAGE-----\n', ['pgp', 'text']],
  ['a JPEG', jpegOf(100), ['jpg', 'image']],
  ['a PNG', pngOf(50_000), ['png', 'image']],
  ['a gzip', gzipSync('x'), ['gz']],
  ['a tar', await tarOf([[{ name: 'a' }, 'a']]), ['tar']],
  ['a zip longer than the head', await zipOf({ a: noise(50_000) }), ['zip']],
  ['a jar', await zipOf({ 'META-INF/MANIFEST.MF': 'x' }), ['jar', 'zip']],
  ['a boot sector', Buffer.concat([Buffer.alloc(510), Buffer.from([0x55, 0xaa])]), ['disk-image']],
  ['erased flash', Buffer.alloc(4096, 0xff), ['unknown']],
  ['noise', noise(9000), ['unknown']],
])('types %s', async (_, bytes, types) => {
  expect(await detectTypes(Buffer.from(bytes).subarray(0, HEAD_BYTES))).toEqual(types);
});

test('type numbers are distinct, stable, clear of control types, and cover the library', () => {
  const numbers = Object.values(CONTENT_TYPES);
  expect(new Set(numbers).size).toBe(numbers.length);
  expect(numbers.filter((type) => type === 42 || type < 1 || type >= 32_000)).toEqual([]);
  expect(CONTENT_TYPES).toMatchObject({ any: 1, jpg: 100, zip: 121, pdf: 146, dat: 278 });
  expect([...supportedExtensions].filter((name) => !(name in CONTENT_TYPES))).toEqual(['tar.gz']);
});

test('records the type, and routes by any of the types', async () => {
  const pipeline = await startPipeline(['load', 'identify']);
  const seen = { image: [], any: [], 'disk-image': [] };
  for (const [name, list] of Object.entries(seen)) {
    const handle = (job) => void list.push(job.message.fileId);
    await pipeline.run({ name, queue: name, stage: 9, fileTypes: [CONTENT_TYPES[name]], handle });
  }
  const { at } = await pipeline.load(makeFolder({ 'a.txt': pngOf(9), 'b.DD': 'text', c: '' }));
  expect([at['a.txt'].type, at['b.DD'].type]).toEqual([CONTENT_TYPES.png, CONTENT_TYPES.text]);
  expect(seen.image).toEqual([at['a.txt'].id]);
  expect(seen['disk-image']).toEqual([at['b.DD'].id]);
  expect(seen.any).toHaveLength(3);
});

test('records every type, those that a name gives included', async () => {
  const pipeline = await startPipeline(['load', 'identify']);
  const names = ['a.7z.002', 'a.z01', 'b.003', 'c.img', 'd.bin'];
  const blobs = Object.fromEntries(names.map((name) => [name, noise(999)]));
  const { at } = await pipeline.load(makeFolder({ ...blobs, 'log.002': 'text' }));
  const rows = await pipeline.rows('SELECT id, types FROM les.file');
  const typesOf = (name) =>
    rows
      .find(({ id }) => id === at[name].id)
      .types.map(contentTypeName)
      .join();
  expect([...names, 'log.002'].map(typesOf)).toEqual([
    ...Array(3).fill('unknown,split,any'),
    'unknown,disk-image,any',
    'unknown,any',
    'text,any',
  ]);
});
