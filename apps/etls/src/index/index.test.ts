import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { searchFiles } from '#catalog';
import { makeFolder, startPipeline } from '../testing/pipeline.js';

let pipeline, media;
const index = (mediaId) =>
  pipeline.work({ kind: 'stage-start', mediaId, stage: 100, pass: 1 }, 'index');
const find = (search, page = {}, mostCharacters?: number) =>
  searchFiles(
    pipeline.bus.db,
    { mediaId: media.mediaId, search, limit: 10, ...page },
    mostCharacters,
  );
const namesOf = ({ hits }) => hits.map(({ file }) => file.path.split('/')[1]).sort();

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
  await index(other.mediaId);
});

test.each([
  ['LEDGER', ['plain', 'utf16']],
  ['harbour', ['markup', 'plain']],
  ['harbour ledger', ['plain']],
  ['harb', []],
  ['harb*', ['markup', 'plain']],
  ['über', ['utf16']],
  ['cafe\u0301', ['legacy']],
  ['cafe', ['legacy']],
  ['"the ledger"', ['plain']],
  ['"the led*"', ['plain']],
  ['"harbour ledger"', []],
  ['srv/plan', []],
  ['京東', []],
  ['東京', ['japanese']],
  ['straddling w0 w199999', ['long']],
  ["') | !:* \\", []],
])('a search for %s finds %j', async (search, names) => {
  expect(namesOf(await find(search))).toEqual(names);
});

test('an excerpt is the text around the match, wherever that is', async () => {
  const excerptOf = async (search) => (await find(search)).hits[0]!.excerpt;
  expect(await excerptOf('bring')).toBe('Meet at the Harbour. Bring the ledger.');
  expect(await excerptOf('cafe')).toBe('café noir');
  expect(await excerptOf('w199998')).toMatch(/w199997 w199998 w199999$/);
});

test('pages give each hit once, however little a page may read', async () => {
  const files = { a: 'x y', b: 'y x', c: 'y x', d: 'x y', e: 'x y', f: 'y x' };
  const { mediaId } = await pipeline.load(makeFolder(files));
  for (const most of [undefined, 100]) {
    const names: string[] = [];
    for (let after: string | null = '0'; after;) {
      const page = await find('"x y"', { mediaId, after, limit: 2 }, most);
      expect(page.hits.length).toBeLessThanOrEqual(most ? 1 : 2);
      names.push(...namesOf(page));
      after = page.next;
    }
    expect(names.sort()).toEqual(['a', 'd', 'e']);
  }
});

test('an index that kept accents still answers, and a phrase that cannot be checked is a hit', async () => {
  const { mediaId, at } = await pipeline.load(makeFolder({ old: 'Crème brûlée' }));
  await pipeline.rows('DELETE FROM les.content_words WHERE md5 = $1', [at.old.md5]);
  await pipeline.bus.db.query("INSERT INTO les.text_index VALUES ($1, $2, 0, 'crème brûlée')", [
    mediaId,
    at.old.id,
  ]);
  expect(namesOf(await find('"crème brûlée"', { mediaId }))).toEqual(['old']);
  expect(namesOf(await find('"brûlée crème"', { mediaId }))).toEqual([]);
  const { depotPath } = at.old.place;
  renameSync(depotPath, `${depotPath}.away`);
  onTestFinished(() => renameSync(`${depotPath}.away`, depotPath));
  expect(namesOf(await find('"brûlée crème"', { mediaId }))).toEqual(['old']);
});

test('equal contents are indexed once, and found in each file of each media', async () => {
  const first = await pipeline.load(makeFolder({ a: 'twin sails', b: 'twin sails' }));
  const version = () =>
    pipeline.rows('SELECT xmin::text FROM les.content_words WHERE md5 = $1', [first.at.a.md5]);
  const before = await version();
  const second = await pipeline.load(makeFolder({ c: 'twin sails' }));
  expect(before).toHaveLength(1);
  expect(await version()).toEqual(before);
  expect(namesOf(await find('twin', { mediaId: first.mediaId }))).toEqual(['a', 'b']);
  expect(namesOf(await find('twin', { mediaId: second.mediaId }))).toEqual(['c']);
});

test('contents that were indexed only in part are indexed again', async () => {
  const { at } = await pipeline.load(makeFolder({ a: 'halyard cleat' }));
  const spoil = "UPDATE les.content_words SET whole = false, words = 'halyard' WHERE md5 = $1";
  await pipeline.rows(spoil, [at.a.md5]);
  const { mediaId } = await pipeline.load(makeFolder({ b: 'halyard cleat' }));
  expect(namesOf(await find('cleat', { mediaId }))).toEqual(['b']);
});

test('a word that is common at first and rare later is found in every file, once', async () => {
  const names = Array.from({ length: 1500 }, (_, n) => `${1000 + n}`);
  const holds = (name) => name < '1025' || name.endsWith('99');
  const files = Object.fromEntries(names.map((name) => [name, `${name} ${holds(name) && 'buoy'}`]));
  const { mediaId } = await pipeline.load(makeFolder(files));
  const found: string[] = [];
  for (let after: string | null = '0'; after;) {
    const page = await find('buoy', { mediaId, after });
    found.push(...namesOf(page));
    after = page.next;
  }
  expect(found.sort()).toEqual(names.filter(holds));
});

test('a damaged depot changes no words, even of a text with many parts', async () => {
  const text = `capstan ${Array.from({ length: 300_000 }, (_, n) => `d${n}`).join(' ')}`;
  const { mediaId, at } = await pipeline.load(makeFolder({ a: text }));
  const twin = await pipeline.load(makeFolder({ b: text }));
  const { depotPath, offset } = at.a.place;
  const depot = readFileSync(depotPath);
  depot.write('garbled', offset);
  writeFileSync(depotPath, depot);
  await index(mediaId);
  expect((await pipeline.outcome(mediaId)).problems).toEqual([
    'a: It could not be indexed: its depot is damaged',
  ]);
  expect(namesOf(await find('capstan', { mediaId: twin.mediaId }))).toEqual(['b']);
  expect(namesOf(await find('garbled', { mediaId: twin.mediaId }))).toEqual([]);
});

test('a text file whose depot is gone is a problem', async () => {
  const { mediaId, at } = await pipeline.load(makeFolder({ lost: 'soon gone' }));
  rmSync(at.lost.place.depotPath);
  await index(mediaId);
  expect((await pipeline.outcome(mediaId)).problems).toEqual([
    expect.stringMatching(/^lost: It could not be indexed: ENOENT/),
  ]);
});
