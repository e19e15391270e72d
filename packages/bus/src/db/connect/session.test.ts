import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import pg from 'pg';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { accountFor, handOver } from '../../../../../apps/cli/src/postgres/account.js';
import { freePort } from '../../../../../apps/cli/src/process/loopback.js';
import { createDatabase } from '../../../../../test/database.js';
import { cleanUp, makeFolder, until } from '../../../../../test/stack.js';
import { isOutage } from '../errors.js';
import { openDatabase } from '../failover.js';
import { isRefusal } from './refusal.js';

afterAll(cleanUp);

const UNUSUAL = {
  DateStyle: 'German, DMY',
  IntervalStyle: 'iso_8601',
  TimeZone: 'Asia/Kolkata',
  bytea_output: 'escape',
  extra_float_digits: '-10',
  standard_conforming_strings: 'off',
  default_transaction_isolation: 'serializable',
};

function open(url: string) {
  const db = openDatabase(url, { name: 'test', poolSize: 1 });
  onTestFinished(() => db.close());
  return db;
}

async function unusualDatabase() {
  const url = await createDatabase('WIN1252');
  const name = new URL(url).pathname.slice(1);
  const db = open(url);
  for (const [setting, value] of Object.entries(UNUSUAL))
    await db.query(`ALTER DATABASE ${name} SET ${setting} = '${value}'`);
  return url;
}

async function expectUsualAnswers(url: string) {
  const db = open(url);
  const question = String.raw`SELECT '1601-02-03 04:05:06Z'::timestamptz AS at, 1234567.891::float8,
    interval '90 s'::text AS span, to_json('\x00ff'::bytea) AS bytes, 'Жé' AS text,
    current_setting('transaction_isolation') AS isolation`;
  const expected = {
    at: new Date('1601-02-03T04:05:06Z'),
    ...{ float8: 1234567.891, span: '00:01:30', bytes: '\\x00ff', text: 'Жé' },
    isolation: 'read committed',
  };
  await expect(db.query('SELECT 1 / 0')).rejects.toMatchObject({ code: '22012' });
  expect((await db.query(question)).rows).toEqual([expected]);
  expect((await db.transaction((sql) => sql.query(question))).rows).toEqual([expected]);
  await db.query('VACUUM pg_catalog.pg_am');
}

test("a database's own settings change no answer", async () => {
  await expectUsualAnswers(await unusualDatabase());
});

describe.skipIf(spawnSync('pgbouncer', ['--version']).status !== 0)('through PgBouncer', () => {
  /** In transaction mode, with one server connection that every client shares. */
  async function startPooler(databaseUrl: string) {
    const [url, port] = [new URL(databaseUrl), await freePort()];
    const folder = makeFolder({
      users: `"${url.username}" "${url.password}"\n`,
      ini: `[databases]\n${url.pathname.slice(1)} = host=${url.hostname} port=${url.port}\n[pgbouncer]
listen_addr = ${url.hostname}\nlisten_port = ${port}\nunix_socket_dir =
auth_type = scram-sha-256\nauth_file = users\npool_mode = transaction\ndefault_pool_size = 1\n`,
    });
    const account = accountFor(folder);
    handOver(folder, account);
    const child = spawn('pgbouncer', ['ini'], { ...account, cwd: folder });
    const exited = once(child, 'exit');
    onTestFinished(async () => void (child.kill('SIGKILL'), await exited));
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    await until('PgBouncer to listen', () => log.includes('process up'));
    return Object.assign(url, { port }).href;
  }

  test('they change none either, and the shared session keeps no setting and no LISTEN', async () => {
    const url = await startPooler(await unusualDatabase());
    await expectUsualAnswers(url);
    const db = open(url);
    db.listen(() => {});
    await db.query('SELECT');
    await db.query('SELECT');
    const other = new pg.Client(url);
    await other.connect();
    const settings = Object.keys(UNUSUAL).map((name) => `current_setting('${name}') AS "${name}"`);
    const { rows } = await other.query(
      `SELECT ${settings.join()}, ARRAY(SELECT pg_listening_channels()) AS channels`,
    );
    await other.end();
    expect(rows).toEqual([{ ...UNUSUAL, channels: [] }]);
  });

  test('a wrong database, user or password is no outage', async () => {
    const url = await startPooler(await createDatabase());
    for (const wrong of ['dbname', 'user', 'password']) {
      const error = await open(`${url}?${wrong}=wrong`)
        .query('SELECT')
        .catch((error) => error);
      expect([isRefusal(error), isOutage(error)], error.message).toEqual([true, false]);
    }
  });
});
