import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { ensureQueues, openBus } from '#bus';
import { createDatabase } from '../../../../../test/database.js';
import { openTestBus, startTestServer } from '../../../../../test/server.js';
import { cleanUp, makeFolder, runLes } from '../../../../../test/stack.js';
import { statusSender } from '../../../../../test/status-sender.js';
import { resolveSettings } from '../../settings/resolve.js';
import { examine } from './examine.js';

afterAll(cleanUp);

const dataDir = makeFolder();
const ODD = 'Bob\'s "Big" Queue';

async function doctor(databaseUrl, flags = {}, watchMs = 0) {
  const results = [];
  const { settings } = resolveSettings({ databaseUrl, dataDir, ...flags }, {});
  for await (const result of examine(settings, watchMs)) results.push(result);
  // The tests' server runs without fsync, and their disk may be nearly full.
  return results.filter(
    ({ level, check, text }) =>
      level !== 'ok' && check !== 'programs' && !/^fsync|^full_page|B free/.test(text),
  );
}

const textsOf = (results) => results.map(({ level, text }) => `${level}: ${text}`);

/** A bus that Les has never touched, and a role that has been granted nothing. */
async function makeSite() {
  const owner = await openTestBus();
  const role = `Monitor ${randomBytes(4).toString('hex')}`;
  await owner.db.query(`
    DROP SCHEMA les CASCADE;
    CREATE TABLE "${ODD.replaceAll('"', '""')}" (LIKE "queue template" INCLUDING ALL);
    CREATE ROLE "${role}" LOGIN PASSWORD 'secret'`);
  const url = Object.assign(new URL(owner.databaseUrl), { username: role, password: 'secret' });
  return { owner, url: url.href };
}

test('the SQL that it prints is all that a role with no rights needs to run Les', async () => {
  const { owner, url } = await makeSite();
  const found = await doctor(url);
  expect(found.filter(({ level }) => level === 'fail')).toMatchObject([
    { text: expect.stringContaining('own schema') },
    { text: expect.stringContaining(ODD) },
  ]);
  const statements = found.flatMap(({ fix }) => fix).filter((step) => step.endsWith(';'));
  for (const statement of statements) await owner.db.query(statement);
  expect(await doctor(url)).toEqual([]);

  const bus = openBus({ databaseUrl: url });
  const les = await startTestServer({ bus });
  await owner.db.transaction((sql) => ensureQueues(owner, sql, ['made later']));
  await les.shows('/queues', { items: { length: 4 } });
  expect(await doctor(url)).toEqual([]);
  await les.stop();
  await bus.close();
});

test('it fails commits that a crash would lose, wherever that was set, and its SQL mends it', async () => {
  const { owner, url } = await makeSite();
  const role = `"${decodeURIComponent(new URL(url).username)}"`;
  const database = new URL(url).pathname.slice(1);
  const lossy = async (as) => (await doctor(as)).filter(({ text }) => /a crash/i.test(text));
  for (const harm of [
    `ALTER DATABASE ${database} SET synchronous_commit = off`,
    `ALTER ROLE ${role} IN DATABASE ${database} SET synchronous_commit = false`,
    'ALTER TABLE maintenance SET UNLOGGED',
  ]) {
    await owner.db.query(harm);
    const found = await lossy(url);
    expect(found).toMatchObject([{ level: 'fail' }]);
    if (harm.includes('ROLE'))
      expect(textsOf(await lossy(owner.databaseUrl))).toEqual([expect.stringContaining(role)]);
    await owner.db.query(found[0].fix[0]);
  }
  expect(await lossy(url)).toEqual([]);
});

test('it changes nothing, even in an empty database', async () => {
  const databaseUrl = await createDatabase();
  const bus = openBus({ databaseUrl });
  expect(await doctor(databaseUrl)).toEqual([]);
  const tables = await bus.db.query("SELECT FROM pg_tables WHERE schemaname IN ('public', 'les')");
  expect(tables.rowCount).toBe(0);
  await bus.close();
});

test('it names each table that would hide work or refuse a message', async () => {
  const { owner, url } = await makeSite();
  await owner.db.query(`
    CREATE TABLE short (LIKE "queue template"); ALTER TABLE short DROP "Types";
    CREATE TABLE narrow (LIKE "queue template", extra text NOT NULL);
    ALTER TABLE narrow ALTER "Offset" TYPE integer, ENABLE ROW LEVEL SECURITY;
    CREATE TABLE unrelated (id integer);
    INSERT INTO "ETLRoute" VALUES (0, 7, 'nowhere');
    REVOKE CREATE ON SCHEMA public FROM PUBLIC;
    GRANT SELECT ON "ETLRoute" TO PUBLIC`);
  const texts = textsOf(await doctor(url, { statusQueue: 'status' })).join('\n');
  expect(texts).toContain('fail: "short" lacks "Types"');
  expect(texts).toContain('fail: "narrow"."Offset" is integer');
  expect(texts).toContain('fail: Row security on "narrow"');
  expect(texts).toContain('fail: Les needs "status"');
  expect(texts).toContain('extra column "extra"');
  expect(texts).toContain('Routes lead to "nowhere"');
  expect(texts).not.toContain('unrelated');
});

describe('another consumer of the status queue', () => {
  const consumers = async (url, flags?, watchMs?) =>
    textsOf((await doctor(url, flags, watchMs)).filter(({ check }) => check === 'consumers'));

  test('is known by a row that it holds, but not by one that waits', async () => {
    const bus = await openTestBus();
    await statusSender(bus).say('Ping');
    expect(await consumers(bus.databaseUrl)).toEqual([]);
    await bus.db.query('UPDATE les SET "QueueItemAvailable" = false');
    expect(await consumers(bus.databaseUrl)).toEqual([expect.stringMatching(/^fail: Another/)]);
  });

  test('is known by rows that go while no Les leads', async () => {
    const bus = await openTestBus();
    const sender = statusSender(bus);
    let consuming = true;
    const consumer = (async () => {
      for (; consuming; await sleep(10)) {
        await sender.say('Ping');
        await bus.db.query(
          'DELETE FROM les WHERE "QueueItemID" IN (SELECT "QueueItemID" FROM les OFFSET 1)',
        );
      }
    })();
    await expect
      .poll(() => consumers(bus.databaseUrl, {}, 200))
      .toEqual(['fail: Another consumer is taking rows from "les".']);
    consuming = false;
    await consumer;
  });

  test('is named when its statement can be seen', async () => {
    const { databaseUrl } = await openTestBus();
    const other = openBus({ databaseUrl, name: 'old monitor' });
    await other.db.query('DELETE FROM "public"."les" RETURNING *');
    expect(await consumers(databaseUrl)).toEqual([expect.stringContaining('old monitor at')]);
    await other.close();
  });

  test('is expected by an observer, which needs a tap instead', async () => {
    const { databaseUrl } = await openTestBus();
    expect(await consumers(databaseUrl, { observe: true })).toEqual([
      expect.stringContaining('has no tap'),
    ]);
  });
});

test('the command fails on a wrong password or folder, and never prints the password', async () => {
  const url = Object.assign(new URL(await createDatabase()), { password: 'hunter2' });
  const flags = ['--data-dir', dataDir, '--media-folders', join(dataDir, 'none')];
  const { status, stdout, stderr } = await runLes(['doctor', '--database-url', url.href, ...flags]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/^FAIL +folders +The media folder .*none cannot be read/m);
  expect(stdout).toMatch(/^FAIL +connection .*\n +Correct the user or password/m);
  expect(stdout + stderr).not.toContain('hunter2');
});
