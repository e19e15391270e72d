/** The ETL processes of 0.1.0, as they were built, go on running while this release takes over. */
import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, afterEach, expect, test } from 'vitest';
import { BUILT_IN_ETLS, findProgram } from '#etls';
import { zipOf } from '../../apps/etls/src/testing/samples.js';
import { createDatabase } from '../../test/database.js';
import {
  eventually,
  openTestBus,
  startTestEtl,
  startTestServer,
  stopAll,
} from '../../test/server.js';
import { cleanUp, makeFolder } from '../../test/stack.js';
import * as old from './fixtures/0.1.0/etls.mjs';
import { DEPOT_FOLDER, FIXTURES, readJson } from './releases.js';

const ANY_FILE = 1;
const MAIL =
  'From: a@lab.test\r\nTo: b@lab.test\r\nSubject: Tide\r\nMessage-ID: <1@lab.test>\r\nMIME-Version: 1.0\r\nContent-Type: text/plain\r\nContent-Transfer-Encoding: base64\r\n\r\n' +
  `${btoa('The lighthouse is dark.')}\r\n`;
const { unfinished } = readJson('0.1.0', 'known.json');
const endings: (() => Promise<unknown>)[] = [];

afterEach(async () => {
  for (const end of endings.splice(0).reverse()) await end();
  await stopAll();
});
afterAll(cleanUp);

/** The database that 0.1.0 left in mid-load, before anything has migrated it. */
async function openOldLab() {
  const dataDir = makeFolder();
  const folders = { dataDir, depotDir: join(dataDir, 'depots') };
  cpSync(join(FIXTURES, '0.1.0', 'depots'), folders.depotDir, { recursive: true });
  const databaseUrl = await createDatabase();
  const client = new pg.Pool({ connectionString: databaseUrl });
  endings.push(() => client.end());
  const dump = readFileSync(join(FIXTURES, '0.1.0', 'database.sql'), 'utf8');
  await client.query(dump.replaceAll(DEPOT_FOLDER, folders.depotDir.replaceAll('\\', '/')));
  const rows = async (sql: string, ...values: unknown[]) => (await client.query(sql, values)).rows;

  async function startOld(definition) {
    const etl = old.runEtl(definition, { databaseUrl, log: { warn() {} } });
    endings.push(() => etl.stop().catch(() => {}));
    const enrolled = () => rows('SELECT FROM les.worker WHERE etl_id = $1', etl.etlId);
    await Promise.race([etl.done, eventually(enrolled, { length: 1 })]);
  }

  return {
    folders,
    rows,
    startOld,
    async startOldBuiltIns() {
      await Promise.all(
        Object.values(old.BUILT_IN_ETLS).map(async (etl) => startOld(await etl.create(folders))),
      );
    },
    upgrade: async (options = {}) =>
      startTestServer({ bus: await openTestBus({ databaseUrl }), ...options }),
  };
}

const finds = (les, mediaId: string, word: string) =>
  les.shows(`/media/${mediaId}/search?q=${word}`, { items: { length: 1 } });

test('a user’s ETL keeps its work through the migration, and the built-in ones still complete a load', async () => {
  const lab = await openOldLab();
  await lab.rows('CREATE TABLE public.seen_files (file_id uuid, media_id uuid)');
  let isHolding = false;
  let letGo!: () => void;
  const gate = new Promise<void>((resolve) => (letGo = resolve));
  const own = old.defineEtl({
    name: 'seen',
    queue: 'seen',
    stage: 6,
    fileTypes: [ANY_FILE],
    async handle(job) {
      isHolding = true;
      await job.waitFor(gate);
      const { fileId, mediaId } = job.message;
      job.write((sql) =>
        sql.query('INSERT INTO public.seen_files VALUES ($1, $2)', [fileId, mediaId]),
      );
    },
  });
  await lab.startOld(own);
  await lab.startOldBuiltIns();
  await eventually(() => [isHolding], [true]);

  const les = await lab.upgrade();
  await les.caughtUp(500);
  expect((await les.api(`/media/${unfinished}`)).state).not.toMatch(/complete/);
  letGo();
  await les.shows(`/media/${unfinished}`, { state: 'complete' });
  await finds(les, unfinished, 'harbour');

  const zip = await zipOf({ 'c.txt': 'A buoy.' });
  const { id } = await les.api('/media', {
    path: makeFolder({ 'a.txt': 'A ferry.', 'b.zip': zip }),
  });
  expect(await les.shows(`/media/${id}`, { state: 'complete' })).toMatchObject({
    proof: { basis: 'counts' },
    files: 2,
    bytes: `${'A ferry.'.length + zip.length}`,
  });
  expect((await les.api(`/media/${id}/coverage`)).items).toContainEqual(
    expect.objectContaining({ etl: 'identify', due: 3, done: 3, proved: false }),
  );
  await finds(les, id, 'buoy');
  const seen = await lab.rows(
    'SELECT path FROM public.seen_files LEFT JOIN les.file ON id = file_id',
  );
  expect(seen.map((row) => row.path.split('/').at(-1)).sort()).toEqual([
    'a.txt',
    'b.zip',
    'c.txt',
    'later.txt',
  ]);

  await expect(lab.startOld(own)).rejects.toThrow('newer Les');
});

test('a built-in ETL takes no more once its successor is registered, and the load waits for that one', async () => {
  const lab = await openOldLab();
  await lab.startOldBuiltIns();
  await eventually(() => lab.rows('SELECT FROM public.identify'), { length: 0 });
  const les = await lab.upgrade({ etls: [{ ...BUILT_IN_ETLS.index!.declaration, kit: true }] });

  const { id } = await les.api('/media', { path: makeFolder({ 'a.txt': 'A ferry.' }) });
  await eventually(
    () => lab.rows('SELECT name, trouble FROM les.worker WHERE trouble IS NOT NULL'),
    [{ name: 'index', trouble: expect.stringContaining('start index from the new release') }],
  );
  await les.caughtUp(500);
  for (const each of [id, unfinished])
    expect((await les.api(`/media/${each}`)).state).not.toMatch(/complete/);

  await startTestEtl(les.bus, await BUILT_IN_ETLS.index!.create(lab.folders));
  for (const each of [id, unfinished]) await les.shows(`/media/${each}`, { state: 'complete' });
  await finds(les, id, 'ferry');
  await finds(les, unfinished, 'harbour');
});

test('a container that the old Expand was never sent goes to the new one, and no other goes twice', async () => {
  const lab = await openOldLab();
  await lab.startOldBuiltIns();
  const les = await lab.upgrade();
  await startTestEtl(les.bus, await BUILT_IN_ETLS.identify!.create(lab.folders));
  // The load cannot end while its last stage is paused.
  await lab.rows("INSERT INTO les.paused_queue VALUES ('index')");
  const path = makeFolder({ 'note.eml': MAIL, 'b.zip': await zipOf({ 'c.txt': 'A buoy.' }) });
  const { id } = await les.api('/media', { path });
  await eventually(() => lab.rows('SELECT FROM public.index WHERE "MediaID" = $1', id), {
    length: 1,
  });

  await startTestEtl(les.bus, await BUILT_IN_ETLS.expand!.create(lab.folders));
  await lab.rows('DELETE FROM les.paused_queue');
  const { state } = await les.shows(`/media/${id}`, { state: expect.stringMatching(/^complete/) });
  expect(await lab.rows('SELECT reason FROM les.omission WHERE media_id = $1', id)).toEqual([]);
  expect(state).toBe('complete');
  await finds(les, id, 'lighthouse');
  const sentAgain = await lab.rows(
    `SELECT path FROM les.receipt r JOIN les.file f ON f.id = ANY(file_ids)
     WHERE r.media_id = $1 AND queue = 'expand' AND outcome = 'resent'`,
    id,
  );
  expect(sentAgain).toEqual([{ path: expect.stringMatching(/note\.eml$/) }]);
});

test.runIf(findProgram('7zz', '7z') && findProgram('xz'))(
  'the old Expand’s note on a container goes when the new one is sent it',
  async () => {
    const lab = await openOldLab();
    await lab.startOldBuiltIns();
    const les = await lab.upgrade();
    await lab.rows("INSERT INTO les.paused_queue VALUES ('index')");
    const path = makeFolder({ 'a.txt.xz': execFileSync('xz', { input: 'A jetty.' }) });
    const { id } = await les.api('/media', { path });
    const reasons = () => lab.rows('SELECT reason FROM les.omission WHERE media_id = $1', id);
    await eventually(reasons, [{ reason: 'Not expanded: Expand does not open xz files.' }]);

    for (const name of ['identify', 'expand', 'index'])
      await startTestEtl(les.bus, await BUILT_IN_ETLS[name]!.create(lab.folders));
    await lab.rows('DELETE FROM les.paused_queue');
    await les.shows(`/media/${id}`, { state: 'complete' });
    await finds(les, id, 'jetty');
    expect(await reasons()).toEqual([]);
  },
);
