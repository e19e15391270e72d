import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { createCodec } from '../index.js';
import { DELIVERY, fixture, MEDIA, rowWith } from '../testing/samples.js';

const language = {
  name: 'language',
  number: 100,
  category: 'data',
  fileType: 33000,
  fields: { mediaId: 'guid', code: 'text', words: 'u64' },
  read: ({ mediaId, depotFilename, length }) => ({ mediaId, code: depotFilename, words: length }),
  write: ({ mediaId, code, words }) => ({ mediaId, depotFilename: code, length: words }),
};

test('a kind is found by its name in any case, or by its number', () => {
  const codec = createCodec();
  for (const key of ['website-visit', 'Website Visit', 'WEBSITE_VISIT', 'websiteVisit', 7, '7']) {
    expect(codec.findKind(key)).toMatchObject({
      name: 'website-visit',
      number: 7,
      category: 'data',
      fileType: 32002,
    });
  }
  expect(codec.findKind('Load').fields).toEqual([
    { name: 'mediaId', type: 'guid', optional: false },
    { name: 'path', type: 'text', optional: false },
  ]);
  expect(codec.findKind('constructor')).toBeUndefined();
});

test("a user's kind goes through rows, frames and JSON, and is routed", () => {
  const codec = createCodec({ kinds: [language] });
  const message = { kind: 'language', mediaId: MEDIA, code: 'cy', words: 2n ** 60n, ...DELIVERY };
  expect(codec.encodeRow(message)).toMatchObject({ Type: -32536, DepotFilename: 'cy' });
  expect(codec.decodeRow(codec.encodeRow(message))).toEqual(message);
  expect(codec.decodeFrame(codec.encodeFrame(message))).toEqual(message);
  expect(codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message))))).toEqual(message);
  expect(codec.routingTypes(message)).toEqual([33000]);

  const other = createCodec();
  const row = codec.encodeRow(message);
  expect(other.encodeRow(other.decodeRow(row))).toEqual(row);
});

test('a control type can be renumbered', () => {
  const codec = createCodec({ fileTypes: { tag: 50000, exif: undefined } });
  expect(codec.decodeRow(rowWith({ Type: -15536 })).kind).toBe('tag');
  expect(codec.decodeRow(rowWith({ Type: 32001 })).kind).toBe('file');
  expect(codec.fileTypes.exif).toBe(32004);
});

test.each([
  [{ fileTypes: { tag: 42 } }, 'tag and media-complete have the same type number, 42'],
  [{ fileTypes: { tag: 0 } }, 'from 1 to 65535'],
  [{ fileTypes: { tags: 5 } }, 'not "tags"'],
  [{ guidOrder: 'big' }, 'windows or rfc'],
  [{ kinds: [{ ...language, name: 'Tag' }] }, 'same name'],
  [{ kinds: [{ ...language, number: 14 }] }, 'from 100'],
  [{ kinds: [{ ...language, fields: { queue: 'text' } }] }, 'cannot have a field named queue'],
  [{ kinds: [{ ...language, fields: { code: 'string' } }] }, 'The type of code'],
])('a clash is refused at once: %#', (options, reason) => {
  expect(() => createCodec(options)).toThrow(reason);
});

test('it bundles for a browser, and runs with only web globals', async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL('../index.ts', import.meta.url))],
    bundle: true,
    platform: 'browser',
    globalName: 'les',
    write: false,
  });
  const globals = { TextDecoder, TextEncoder, atob, btoa, crypto };
  const les = runInNewContext(`${outputFiles[0].text}; les`, globals);
  const codec = les.createCodec();
  const csv = les.writeMessages(codec, les.readMessages(codec, [fixture('frames.bin')]), 'csv');
  const kinds = [];
  for await (const { message } of les.readMessages(codec, csv)) kinds.push(message.kind);
  expect(kinds).toEqual(['file', 'status', 'status', 'status', 'maintenance', 'empty']);
});
