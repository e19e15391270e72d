import { randomUUID } from 'node:crypto';
import { afterEach, expect, test } from 'vitest';
import { ensureQueues, installTap, openDatabase } from '#bus';
import { CONTENT_TYPES } from '#etl';
import { createDatabase } from '../../../../../test/database.js';
import { eventually, openTestBus, startTestServer, stopAll } from '../../../../../test/server.js';
import { readOffHours } from '../../leader/off-hours.js';
import { readSite } from '../../leader/site.js';
import { forgetDeletions, mediaChangedSince } from '../../store/index.js';

afterEach(stopAll);

const { pdf, zip } = CONTENT_TYPES;
const warnings = (les) => les.logged.filter(({ msg }) => `${msg}`.startsWith('Cannot read'));

async function runOn(url: string, text: string) {
  const db = openDatabase(url, { name: 'test', poolSize: 1 });
  return (await db.query(text).finally(db.close)).rows;
}

async function appear(les, mediaId = randomUUID()) {
  await les.sender({ mediaId }).say('Hasher', { sent: 1 });
  await les.shows(`/media/${mediaId}`, { id: mediaId });
  return mediaId;
}

test('names, types and routes come from the names database once it is there', async () => {
  const [namesUrl, bus] = [await createDatabase(), await openTestBus()];
  const [theirs, ours] = [randomUUID(), randomUUID()];
  await runOn(
    namesUrl,
    `CREATE TABLE "Media" AS SELECT unnest('{${theirs},${ours}}'::uuid[]) AS "ID", 'Phone' AS "Name";
     CREATE TABLE "FileType" AS SELECT ${pdf} AS "ID", 'Registry' AS "ShortName";
     CREATE TABLE "ETLRoute" ("LoadConfigurationID" int, "FileTypeID" int, "ETLQueueName" text);
     INSERT INTO "ETLRoute" VALUES (0, 42, 'done'), (1, ${pdf}, 'a'), (2, ${zip}, 'b')`,
  );
  const allowConnections = (on: boolean) =>
    bus.db.query(`ALTER DATABASE ${new URL(namesUrl).pathname.slice(1)} ALLOW_CONNECTIONS ${on}`);
  await allowConnections(false);
  const les = await startTestServer({ bus, namesUrl });
  await les.bus.db.transaction((sql) => ensureQueues(les.bus, sql, ['done']));
  for (const id of [theirs, ours]) await appear(les, id);
  await les.api(`/media/${ours}`, { name: 'Mine' }, 'PATCH');
  await eventually(() => warnings(les), { length: 1 });
  expect(await les.api(`/media/${theirs}`)).toMatchObject({ name: theirs });

  await allowConnections(true);
  await les.shows(`/media/${theirs}`, { name: 'Phone' });
  expect(await les.api(`/media/${ours}`)).toMatchObject({ name: 'Mine' });
  expect((await les.api('/routes')).items).toMatchObject([
    { queue: 'done', readOnly: true },
    { queue: 'a', typeName: 'Registry' },
    { queue: 'b', typeName: null },
  ]);
  await expect(les.api('/routes/0/42/done', undefined, 'DELETE')).rejects.toThrow(/409/);
  expect(await readSite(les.bus, les.bus.db, [])).toMatchObject({ completionQueues: ['done'] });
  expect(warnings(les)).toHaveLength(1);
});

test('a query for names cannot write', async () => {
  const namesUrl = await createDatabase();
  await runOn(namesUrl, 'CREATE SEQUENCE counter');
  const mediaId = randomUUID();
  const namesQuery = `SELECT '${mediaId}', nextval('counter');`;
  const les = await startTestServer({ namesUrl, namesQuery });
  await appear(les, mediaId);
  await eventually(() => warnings(les).filter(({ reason }) => /read-only/.test(reason)), [{}]);
  expect(await runOn(namesUrl, 'SELECT is_called FROM counter')).toEqual([{ is_called: false }]);
});

test('an observer can name a media, and gives our names to no type of theirs', async () => {
  const bus = await openTestBus();
  await installTap(bus, 'les');
  await bus.db.query('DROP TABLE "ETLRoute"');
  const les = await startTestServer({ bus, observe: true });
  const [id, investigationId] = [await appear(les), randomUUID()];
  const patch = (body: object) => les.api(`/media/${id}`, body, 'PATCH');
  const { rows } = await bus.db.query<{ version: string }>('SELECT version FROM les.lease');
  expect(await patch({ name: ' Laptop ', investigationId })).toMatchObject({ investigationId });
  expect((await mediaChangedSince(bus.db, rows[0]!.version, 9)).media).toMatchObject([
    { name: 'Laptop' },
  ]);
  expect(await patch({ investigationId: null })).toMatchObject({
    name: 'Laptop',
    investigationId: null,
  });
  for (const body of [{}, { name: ' ' }]) await expect(patch(body)).rejects.toThrow('400');
  expect((await les.api('/audit')).items).toContainEqual(
    expect.objectContaining({ action: 'media.rename', outcome: 'done' }),
  );
  expect((await les.api('/routes')).items).toEqual([]);
  expect((await les.api('/file-types')).items).toEqual([{ name: 'mediaComplete', number: 42 }]);
});

test('our type names are shown only if Les made the status queue', async () => {
  const les = await startTestServer();
  await les.api(`/routes/0/${pdf}/reader`, {}, 'PUT');
  expect((await les.api('/routes')).items).toMatchObject([{ typeName: 'pdf' }]);
  await les.bus.db.query('DROP TABLE les; CREATE TABLE les (LIKE "queue template" INCLUDING ALL)');
  expect((await les.api('/routes')).items).toMatchObject([{ typeName: null }]);
});

test('a queue is off hours only while all of its declared ETLs are', async () => {
  const { db } = await openTestBus();
  const inHours = (count: number) =>
    new Date(Date.now() + count * 3_600_000).toISOString().slice(11, 16);
  const start = inHours(2);
  const [later, now] = [`${start}-${inHours(3)} UTC`, `${inHours(-1)}-${inHours(1)} UTC`];
  const etl = (queue: string, hours?: string) => ({ name: 'Hashcat', queue, stage: 40, hours });
  expect(
    await readOffHours(db, [etl('a', later), etl('b', now), etl('c', later), etl('c')]),
  ).toEqual([{ queue: 'a', text: expect.stringContaining(`resumes at ${start}`) }]);
});

test('a revived media is no longer deleted, unless it is being erased again', async () => {
  const { db } = (await startTestServer()).bus;
  const ids = [randomUUID(), randomUUID()];
  await db.query('INSERT INTO les.deleted_media VALUES ($1, false), ($2, true)', ids);
  await forgetDeletions(
    db,
    ids.map((mediaId) => ({ mediaId, kind: 'revived' })),
  );
  expect((await db.query('SELECT media_id AS id FROM les.deleted_media')).rows).toEqual([
    { id: ids[1] },
  ]);
});
