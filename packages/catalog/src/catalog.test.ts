import { randomUUID } from 'node:crypto';
import { readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { openBus } from '#bus';
import { createDatabase } from '../../../test/database.js';
import { cleanUp, makeFolder } from '../../../test/stack.js';
import * as catalog from './index.js';

const { ContentStore, DepotWriter, fileIdOf, readContents, retireDepot } = catalog;

let bus;
const opened = [];
beforeAll(async () => {
  bus = openBus({ databaseUrl: await createDatabase() });
  await bus.prepare();
  await catalog.setUpCatalog(bus);
});
afterEach(async () => {
  vi.restoreAllMocks();
  for (const each of opened.splice(0)) await each.close();
});
afterAll(() => bus.close().then(cleanUp));

function make(Class, options = {}) {
  opened.push(new Class(bus.db, { depotDir: makeFolder(), ...options }));
  return opened.at(-1);
}
const textAt = async (place, size) => String(await buffer(readContents(place, size)));
const retire = (id, named = false) =>
  bus.db.transaction((sql) => retireDepot(sql, id, async () => named));

/** Catalogues contents as a file of a new media, and gives the message that was sent for it. */
async function save(contents, sql) {
  if (!sql) return bus.db.transaction((own) => save(contents, own));
  const sent = [];
  const item = { id: randomUUID(), mediaId: randomUUID(), parentId: null, kind: 'file', path: 'f' };
  const job = { send: (message) => sent.push(message) };
  await catalog.saveFiles(sql, [
    { item: { ...item, origin: 'normal', contents, sendTo: 'q' }, job },
  ]);
  return sent[0];
}

async function stored(bytes, store = make(ContentStore)) {
  const contents = await store.put(Buffer.from(bytes));
  await store.flush();
  await store.close();
  return contents;
}

const forget = (contents) => bus.db.query('DELETE FROM les.file WHERE md5 = $1', [contents.md5]);
const clean = () =>
  bus.db.query(`DELETE FROM les.content WHERE ctid = ANY (ARRAY(
    SELECT ctid FROM les.content c WHERE NOT EXISTS (SELECT FROM les.file f WHERE f.sha256 = c.sha256)
    FOR UPDATE SKIP LOCKED))`);

test('contents start after the header, aligned, and a full depot rolls over', async () => {
  const writer = make(DepotWriter, { rollAtBytes: 69_000 });
  const places = [];
  for (const text of ['one', 'two', 'three']) places.push(await writer.append([Buffer.from(text)]));
  expect(places.map((place) => place.offset)).toEqual([65_536, 69_632, 65_536]);
  expect(places[2].depotId).not.toBe(places[0].depotId);
  expect(await textAt(places[1], 3)).toBe('two');
});

test('a source that fails leaves nothing behind', async () => {
  const store = make(ContentStore);
  const first = await store.putStream([Buffer.alloc(2 ** 21, 1)]);
  function* failing() {
    yield Buffer.alloc(2 ** 21, 2);
    throw new Error('bad sector');
  }
  await expect(store.putStream(failing())).rejects.toBeInstanceOf(catalog.SourceError);
  expect(statSync(first.place.depotPath).size).toBe(65_536 + 2 ** 21);
});

test('a full disk fails that append alone, and is not blamed on the source', async () => {
  const store = make(ContentStore);
  const before = await store.putStream([Buffer.alloc(2 ** 21, 'a')]);
  const handle = await open(before.place.depotPath);
  const full = Object.assign(new Error('no space left on device'), { code: 'ENOSPC' });
  vi.spyOn(Object.getPrototypeOf(handle), 'write').mockRejectedValueOnce(full);
  await handle.close();
  await expect(store.putStream([Buffer.alloc(2 ** 21, 'b')])).rejects.toBe(full);
  const after = await store.putStream([Buffer.alloc(2 ** 21, 'c')]);
  expect(after.place.offset).toBe(65_536 + 2 ** 21);
  expect([await textAt(before.place, 2), await textAt(after.place, 2)]).toEqual(['aa', 'cc']);
});

test('reading refuses a depot that is cut short, newer or not a depot', async () => {
  const { place } = await stored('some contents');
  truncateSync(place.depotPath, place.offset + 4);
  await expect(textAt(place, 13)).rejects.toThrow('ends 9 bytes too soon');
  writeFileSync(place.depotPath, readFileSync(place.depotPath).fill(2, 16, 17));
  await expect(textAt(place, 1)).rejects.toThrow('is a depot of format 2');
  writeFileSync(place.depotPath, 'junk');
  await expect(textAt(place, 1)).rejects.toThrow('is not a depot');
});

test('a depot folder whose depots would not fit in a message is refused', () => {
  expect(() => make(DepotWriter, { depotDir: 'é'.repeat(110) })).toThrow(/bytes too long/);
});

test('contents with the same MD5 are kept apart', async () => {
  const store = make(ContentStore);
  const innocent = await stored('innocent');
  await save(innocent);
  const guilty = Object.assign(await store.put(Buffer.from('culpable')), { md5: innocent.md5 });
  await store.flush();
  const message = await save(guilty);
  const { depotId, depotFilename: depotPath, offset } = message;
  expect(await textAt({ depotId, depotPath, offset: Number(offset) }, 8)).toBe('culpable');
});

test('contents that are cleaned away while a load reuses them come back', async () => {
  const original = await stored('reused');
  await save(original);
  await forget(original);
  const again = await stored('reused');
  expect(again.place).toEqual(original.place);
  await clean();
  const { mediaId } = await save(again);
  expect((await catalog.findFiles(bus.db, { mediaId, limit: 1 }))[0].place).toEqual(original.place);
  expect(await retire(original.place.depotId)).toBe(false);
});

test('a load whose depot was retired under it fails, unless the contents were moved', async () => {
  const [moved, dropped] = [await stored('moved'), await stored('dropped')];
  await save(moved);
  const writer = make(DepotWriter);
  const place = await writer.append([Buffer.from('moved')]);
  await bus.db.transaction((sql) => catalog.repointContents(sql, [{ ...moved, place }]));
  expect([await retire(moved.place.depotId), await retire(dropped.place.depotId)]).toEqual([
    true,
    true,
  ]);
  expect(await save(moved)).toMatchObject({ depotId: place.depotId });
  await expect(save(dropped)).rejects.toThrow('were removed while they were being reused');
});

test('retiring waits for a load that is committing, and then finds the depot in use', async () => {
  const contents = await stored('in flight');
  let retiring;
  await bus.db.transaction(async (sql) => {
    await save(contents, sql);
    retiring = retire(contents.place.depotId);
    const blocked = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    await expect.poll(async () => (await bus.db.query(blocked)).rowCount).toBe(1);
  });
  expect(await retiring).toBe(false);
});

test('no depot is retired while a backup is made', async () => {
  const { depotId } = (await stored('in a backup')).place;
  await bus.db.transaction(async (sql) => {
    await catalog.holdOffRetiring(sql);
    expect(await retire(depotId)).toBe(false);
  });
  expect(await retire(depotId)).toBe(true);
});

test('a depot is retired only once its writer is idle and no message names it', async () => {
  const writer = make(DepotWriter);
  const { depotId } = await writer.append([Buffer.from('x')]);
  expect(await retire(depotId)).toBe(false);
  await writer.flush();
  const isOpen = 'SELECT FROM les.depot WHERE id = $1 AND open_until > now()';
  await expect.poll(async () => (await bus.db.query(isOpen, [depotId])).rowCount).toBe(0);
  expect([await retire(depotId, true), await retire(depotId)]).toEqual([false, true]);
  expect((await writer.append([Buffer.from('y')])).depotId).not.toBe(depotId);
});

test('loading contents whose depot is lost restores them for every media', async () => {
  const lost = await stored('precious');
  const { mediaId } = await save(lost);
  rmSync(lost.place.depotPath);
  await save(await stored('precious'));
  const [file] = await catalog.findFiles(bus.db, { mediaId, limit: 1 });
  expect(await textAt(file.place, file.size)).toBe('precious');
});

test('a file id never looks like that of a status message', () => {
  const parent = '00000000-0000-0000-0000-000000000000';
  const ids = Array.from({ length: 300_000 }, (_, n) => fileIdOf(parent, `${n}`));
  expect(ids.filter((id) => /^face|^....cefa/.test(id))).toEqual([]);
  expect(new Set(ids).size).toBe(ids.length);
});
