import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listQueues } from '#bus';
import { BUILT_IN_ETLS } from '#etls';
import { openTestBus } from '../test/server.js';
import { cleanUp, makeFolder, runLes, startEtl, startServe } from '../test/stack.js';
import { statusSender } from '../test/status-sender.js';

afterAll(cleanUp);

describe('on a bus where no assumed name or number holds', () => {
  const settings = {
    busSchema: 'The Bus',
    statusQueue: 'Status Q',
    maintenanceQueue: 'upkeep',
    routeId: 7,
    fileTypes: { mediaComplete: 901, maintenance: 902, load: 903, stageStart: 904 },
    counts: 'delta',
    builtInEtls: true,
  };
  const dataDir = makeFolder({ 'settings.json': JSON.stringify(settings) });
  const running = [];
  let bus, les;

  const rowsOf = async (table) => (await bus.db.query(`SELECT * FROM ${bus.table(table)}`)).rows;
  const start = async (name) => running.push(await startEtl(name, les));

  beforeAll(async () => {
    const { busSchema: schema, statusQueue, maintenanceQueue } = settings;
    bus = await openTestBus({ schema, statusQueue, maintenanceQueue });
    await bus.db.query(`
      CREATE TABLE "The Bus".done (LIKE "The Bus"."queue template" INCLUDING ALL);
      INSERT INTO "The Bus"."ETLRoute" VALUES (7, 901, 'done')`);
    les = await startServe(bus.databaseUrl, { dataDir });
  });

  test('a load waits for a built-in ETL that has never started, then completes', async () => {
    await Promise.all(['load', 'identify'].map(start));
    const { id } = await les.api('/media', { path: makeFolder({ 'a.txt': 'a' }) });
    await expect.poll(() => rowsOf('index')).toMatchObject([{ MediaID: id, RouteID: 7 }]);
    expect(await les.api(`/media/${id}`)).toMatchObject({ state: 'loading' });
    await start('index');
    expect(await les.finished(id)).toMatchObject({ state: 'complete' });
    expect(await rowsOf('done')).toMatchObject([{ MediaID: id, Type: 901, RouteID: 7 }]);
  });

  test('maintenance goes through the queue of the site', async () => {
    await les.api('/maintenance/clean-database', {});
    expect(await rowsOf('upkeep')).toMatchObject([{ Type: 902 }]);
    await start('maintenance');
    await expect.poll(() => rowsOf('upkeep')).toEqual([]);
  });

  test('counts are added up', async () => {
    const mediaId = crypto.randomUUID();
    const sender = statusSender(bus, { mediaId, stage: 2, sent: 5 });
    await sender.say('OCR');
    await sender.say('OCR');
    await expect.poll(() => les.api(`/media/${mediaId}`)).toMatchObject({ sent: '10' });
  });

  test('nothing was made under a default name, and every process stops cleanly', async () => {
    const { rows } = await bus.db.query("SELECT FROM pg_tables WHERE schemaname = 'public'");
    expect(rows).toEqual([]);
    expect(await listQueues(bus, bus.db, ['les', 'maintenance'])).toEqual([]);
    for (const child of [...running, les]) expect(await child.stop()).toBe(0);
  });
});

test('les serve without a database says which flag it needs', async () => {
  expect(await runLes(['serve', '--data-dir', makeFolder()])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--database-url'),
  });
});

test('the compose file runs every built-in ETL', () => {
  const compose = readFileSync(join(import.meta.dirname, '..', 'docker-compose.yml'), 'utf8');
  const names = [...compose.matchAll(/command: \[etl, (\w+)\]/g)].map(([, name]) => name);
  expect(names.sort()).toEqual(Object.keys(BUILT_IN_ETLS).sort());
});
