import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { ensureQueues, insertRows, newQueueRow, send, setAside } from '#bus';
import { DEPOT_HEADER_BYTES, DepotWriter, tpifEntryName } from '#catalog';
import { NIL_GUID } from '#codec';
import { makeFolder, md5 } from '../testing/pipeline.js';
import { pngOf } from '../testing/samples.js';
import { fileOf, md5sOf, startLab, tpifOf, type Lab } from './testing/lab.js';

let lab: Lab;
beforeAll(async () => {
  lab = await startLab();
  await lab.start('maintenance');
});

const text = (words = '') => `${words} ${randomUUID()}\n`;
const preview = (task, query = '') => lab.api(`/maintenance/${task}/preview${query}`);
const hits = async (id, word) => (await lab.api(`/media/${id}/search?q=${word}`)).items.length;
const hasContents = async (bytes) =>
  (await lab.rows('SELECT FROM les.content WHERE md5 = $1', [md5(bytes)])).length === 1;

function damage(depot) {
  const bytes = readFileSync(depot);
  bytes[DEPOT_HEADER_BYTES] ^= 1;
  writeFileSync(depot, bytes);
}

test('Delete Media removes its records and work for good; Clean Database then keeps what is shared', async () => {
  const [shared, own] = [text(), text()];
  const doomed = await lab.load({ shared, own }, { name: 'doomed' });
  const kept = await lab.load({ shared });
  const work = { kind: 'load', mediaId: doomed, path: '/nowhere' } as const;
  await lab.bus.db.transaction((sql) => send(lab.bus, sql, [{ queue: 'load', message: work }]));

  const { summary, removes } = await preview('delete-media', `?mediaId=${doomed}`);
  expect(summary).toContain('“doomed”');
  expect(removes.slice(0, 2)).toMatchObject([{ count: 3 }, { what: 'Queued messages', count: 1 }]);
  expect(await lab.maintain('delete-media', { mediaId: doomed })).toMatchObject({
    state: 'done',
    mediaName: 'doomed',
    figures: { files: 3, messages: 1 },
  });
  expect(await lab.readBack(doomed)).toEqual({});
  expect(await lab.rows('SELECT FROM load')).toEqual([]);

  await lab.sender().say('late', { mediaId: doomed, sent: 5 });
  await lab.caughtUp();
  expect((await lab.request(`/media/${doomed}`)).status).toBe(404);

  expect((await preview('clean-database')).removes).toContainEqual(
    expect.objectContaining({ count: 1 }),
  );
  expect(await lab.maintain('clean-database')).toMatchObject({
    figures: { contents: 1 },
  });
  expect([await hasContents(shared), await hasContents(own)]).toEqual([true, false]);
  expect(await lab.readBack(kept)).toEqual(md5sOf({ shared }));
});

test('Clean Database ends a cut erasure and removes late rows, but leaves a new load alone', async () => {
  const [cut, late, again] = [randomUUID(), randomUUID(), randomUUID()];
  const ids = [cut, late, again];
  await lab.bus.db.transaction(async (sql) => {
    await sql.query(
      'INSERT INTO les.deleted_media VALUES ($1, true), ($2, false), ($3, false)',
      ids,
    );
    await sql.query('INSERT INTO les.media_priority SELECT unnest($1::uuid[]), 5', [ids]);
    for (const mediaId of [cut, again])
      await send(lab.bus, sql, [
        { queue: 'reloaded', message: { kind: 'load', mediaId, path: '/' } },
      ]);
  });
  expect(await lab.maintain('clean-database')).toMatchObject({ state: 'done' });
  expect(await lab.rows('SELECT "MediaID" AS id FROM reloaded')).toEqual([{ id: again }]);
  expect(
    await lab.rows('SELECT media_id AS id FROM les.media_priority WHERE media_id = ANY($1)', [ids]),
  ).toEqual([{ id: again }]);
  expect(await lab.rows('SELECT FROM les.deleted_media WHERE erasing')).toEqual([]);
  await lab.rows('DELETE FROM les.deleted_media WHERE media_id = ANY($1)', [ids]);
  await lab.rows('DELETE FROM reloaded');
});

test('Consolidate Depots leaves alone a depot being written, or named by a message or a dead letter', async () => {
  const files = [{ a: text() }, { b: text() }, { c: text() }];
  const ids = [];
  for (const each of files) ids.push(await lab.load(each));
  const [free, queued, dead] = await Promise.all(ids.map(lab.depotOf));
  const encoded = (depot) => ({
    ...lab.bus.codec.encodeRow({ kind: 'load', mediaId: ids[0], path: '/' }),
    DepotFilename: depot,
  });
  await lab.bus.db.transaction(async (sql) => {
    await ensureQueues(lab.bus, sql, ['theirs']);
    await insertRows(lab.bus, sql, 'theirs', [
      { ...newQueueRow(encoded(queued)), MediaID: NIL_GUID },
    ]);
    const row = { ...newQueueRow(encoded(dead)), MediaID: NIL_GUID };
    await setAside(lab.bus, sql, 'theirs', [{ row, reason: 'a test' }]);
  });
  const writer = new DepotWriter(lab.bus.db, lab);
  const { depotPath: written } = await writer.append([Buffer.from('unfinished')]);

  const { removes, keeps } = await preview('consolidate-depots');
  expect(removes.map(({ what }) => what)).toContain(free);
  expect(keeps).toHaveLength(3);
  expect(await lab.maintain('consolidate-depots')).toMatchObject({
    state: 'done',
    figures: { leftAlone: 3 },
  });
  expect([free, `${free}.ToBeDeleted`].map(existsSync)).toEqual([false, true]);
  expect([queued, dead, written].map(existsSync)).toEqual([true, true, true]);
  expect(await Promise.all(ids.map(lab.readBack))).toEqual(files.map(md5sOf));

  await writer.close();
  await lab.rows('DROP TABLE theirs');
  await lab.rows('DELETE FROM les.dead_letter');
});

test('Delete Depots deletes only marked files, follows no link, and keeps one that the catalog needs', async () => {
  await lab.maintain('delete-depots');
  const outside = makeFolder({ 'a.ToBeDeleted': 'x' });
  const at = (name) => join(lab.dataDir, name);
  const needed = `${await lab.depotOf(await lab.load({ a: text() }))}.ToBeDeleted`;
  mkdirSync(at('folder.ToBeDeleted'));
  const doomed = [at('top.ToBeDeleted'), at('folder.ToBeDeleted/deep.ToBeDeleted')];
  for (const path of [...doomed, needed, at('a.ToBeDeleted.txt')]) writeFileSync(path, '12345');
  symlinkSync(outside, at('link'), 'junction');
  const before = lab.depots();

  expect((await preview('delete-depots')).removes.map(({ what }) => what).sort()).toEqual(
    doomed.toSorted(),
  );
  expect(await lab.maintain('delete-depots')).toMatchObject({ figures: { files: 2, bytes: 10 } });
  expect(doomed.map(existsSync)).toEqual([false, false]);
  expect([join(outside, 'a.ToBeDeleted'), at('a.ToBeDeleted.txt')].map(existsSync)).toEqual([
    true,
    true,
  ]);
  expect(lab.depots()).toEqual(before);
  expect(before).toContain(basename(needed));
});

test('Reclaim space runs its four tasks in order, and leaves one depot without the deleted bytes', async () => {
  const [secret, files] = [text(), { a: text() }];
  const doomed = await lab.load({ secret });
  const kept = await lab.load(files);
  await lab.maintain('delete-media', { mediaId: doomed });
  expect((await preview('reclaim-space')).summary).toMatch(/1 row .* would be deleted/);

  const { reclaimId } = await lab.api('/maintenance/reclaim-space', {});
  const tasks = ['optimize-database', 'delete-depots', 'consolidate-depots', 'clean-database'];
  const { items } = await lab.shows(`/maintenance/runs?reclaimId=${reclaimId}`, {
    items: tasks.map((task) => ({ task, state: 'done' })),
  });
  const times = items.reverse().flatMap((run) => [run.startedAt, run.finishedAt]);
  expect(times).toEqual(times.toSorted());
  expect(lab.depots()).toHaveLength(1);
  expect(readFileSync(await lab.depotOf(kept)).includes(secret)).toBe(false);
  expect(await lab.readBack(kept)).toEqual(md5sOf(files));
});

test('Optimize Database vacuums and analyzes a table that a load is writing to', async () => {
  const counts = async () =>
    (
      await lab.rows(
        "SELECT vacuum_count::int AS v, analyze_count::int AS a FROM pg_stat_user_tables WHERE relname = 'file'",
      )
    )[0];
  const { v, a } = await counts();
  const load = lab.bus.db.createClient();
  await load.connect();
  await load.query('BEGIN; UPDATE les.file SET remark = remark');
  const run = await lab.maintain('optimize-database').finally(() => load.end());
  expect(run.state).toBe('done');
  await expect.poll(counts).toEqual({ v: v + 1, a: a + 1 });
});

test('a damaged depot fails Consolidate Depots and is kept, until a TPIF has restored it', async () => {
  const files = { a: text() };
  const mediaId = await lab.load(files);
  const depot = await lab.depotOf(mediaId);
  damage(depot);
  expect(await lab.maintain('consolidate-depots')).toMatchObject({
    state: 'failed',
    detail: expect.stringContaining(`${md5(files.a)} in ${depot}`),
  });
  expect(existsSync(depot)).toBe(true);

  await lab.maintain('import-tpif', { mediaId, path: await tpifOf(files) });
  expect(await lab.maintain('consolidate-depots')).toMatchObject({ state: 'done' });
  expect(await lab.readBack(mediaId)).toEqual(md5sOf(files));
});

test("Import restores an investigation's missing contents and no others, refuses wrong bytes, and reindexes", async () => {
  const [inside, outside] = [{ a: text('walrus'), b: text() }, { c: text() }];
  const ids = [await lab.load(inside, { investigation: 'case 7' }), await lab.load(outside)];
  for (const id of ids) rmSync(await lab.depotOf(id));
  await lab.rows('DELETE FROM les.content_words');
  const investigationId = (await lab.api('/investigations')).items[0].id;

  const forged = await tpifOf({ b: text() }, () => tpifEntryName(md5(inside.b)));
  expect(await lab.maintain('import-tpif', { investigationId, path: forged })).toMatchObject({
    state: 'failed',
    figures: { contents: 0, damaged: 1, missing: 2 },
  });
  const path = await tpifOf({ ...inside, ...outside });
  expect(await lab.maintain('import-tpif', { investigationId, path, reindex: true })).toMatchObject(
    {
      state: 'done',
      figures: { contents: 2, missing: 0, indexed: 2 },
    },
  );
  expect(await Promise.all(ids.map(lab.readBack))).toEqual([md5sOf(inside), { c: 'unreadable' }]);
  expect(await hits(ids[0], 'walrus')).toBe(1);
});

test('Reindex Media rebuilds the index and Set Primary Photo shows the image, and neither reopens the load', async () => {
  const mediaId = await lab.load({ a: text('narwhal') });
  const before = await lab.api(`/media/${mediaId}`);
  await lab.rows('DELETE FROM les.content_words');
  expect(await hits(mediaId, 'narwhal')).toBe(0);
  expect(await lab.maintain('reindex-media', { mediaId })).toMatchObject({
    detail: 'Indexed 1 text file.',
  });
  expect(await hits(mediaId, 'narwhal')).toBe(1);

  const photo = pngOf(4);
  await lab.maintain('set-primary-photo', { mediaId, path: fileOf('drive.png', photo) });
  await lab.maintain('clean-database');
  const shown = await lab.request(`/media/${mediaId}/photo`);
  expect(md5(Buffer.from(await shown.arrayBuffer()))).toBe(md5(photo));
  await lab.caughtUp();
  const { state, sent, received } = before;
  expect(await lab.api(`/media/${mediaId}`)).toMatchObject({ state, sent, received });
});

test('a task that cannot be done fails at once, and says why', async () => {
  const mediaId = await lab.load({ a: text() });
  const words = fileOf('words.txt', 'just words');
  for (const [task, body, reason] of [
    ['set-primary-photo', { mediaId, path: words }, 'is not a JPEG'],
    ['set-primary-photo', { mediaId, path: lab.dataDir }, 'is not a file'],
    ['import-tpif', { mediaId, path: `${words}.gone` }, 'cannot be read'],
    ['import-tpif', { mediaId, path: words }, 'is not a zip'],
    ['import-tpif', { mediaId, path: await tpifOf({ a: 'a' }, () => 'a') }, 'is not a TPIF'],
    ['import-tpif', { investigationId: randomUUID(), path: words }, 'no investigation'],
    ['reindex-media', { mediaId: randomUUID() }, 'There is no media'],
  ]) {
    expect(await lab.maintain(task, body)).toMatchObject({
      state: 'failed',
      detail: expect.stringContaining(reason),
    });
  }
  expect((await lab.api('/dead-letters')).items).toEqual([]);
});
