import { rmSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { excerptOf, searchFiles } from '#catalog';
import { makeFolder, startPipeline } from '../testing/pipeline.js';

let pipeline, media;
const index = (mediaId) =>
  pipeline.work({ kind: 'stage-start', mediaId, stage: 100, pass: 1 }, 'index');

beforeAll(async () => {
  pipeline = await startPipeline(['load', 'identify', 'index']);
  const many = Array.from({ length: 200_000 }, (_, n) => `w${n}`).join(' ');
  media = await pipeline.load(
    makeFolder({
      plain: 'Meet at the Harbour.\nBring the ledger.',
      markup: '<a href="/srv/harbour/plan">',
      utf16: Buffer.from('\ufeffÜBER ledger', 'utf16le'),
      legacy: Buffer.from('caf\xe9 noir', 'latin1'),
      japanese: '東京で会う',
      long: `${' '.repeat(2 ** 20 - 4)}straddling ${many}`,
      binary: 'ledger\0\0\0',
    }),
  );
  const other = await pipeline.load(makeFolder({ other: 'ledger' }));
  for (const { mediaId } of [media, other, media]) await index(mediaId);
});

test.each([
  ['LEDGER', ['plain', 'utf16']],
  ['harbour', ['markup', 'plain']],
  ['harbour ledger', ['plain']],
  ['harb', []],
  ['harb*', ['markup', 'plain']],
  ['über', ['utf16']],
  ['cafe\u0301', ['legacy']],
  ['東京', ['japanese']],
  ['straddling w0 w199999', ['long']],
  ["') | !:* \\", []],
])('a search for %s finds %j', async (search, names) => {
  const found = await searchFiles(pipeline.bus.db, { mediaId: media.mediaId, search, limit: 10 });
  expect(found.map((file) => file.path.split('/')[1]).sort()).toEqual(names);
});

test('an excerpt is the text around the word', async () => {
  expect(await excerptOf(media.at.plain, 'harbour')).toBe('Meet at the Harbour. Bring the ledger.');
});

test('a text file whose depot is gone is a problem', async () => {
  const { mediaId, at } = await pipeline.load(makeFolder({ lost: 'soon gone' }));
  rmSync(at.lost.place.depotPath);
  await index(mediaId);
  expect((await pipeline.outcome(mediaId)).problems).toEqual([
    expect.stringMatching(/^lost: It could not be indexed: ENOENT/),
  ]);
});
