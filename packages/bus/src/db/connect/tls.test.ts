import { execFileSync, spawnSync } from 'node:child_process';
import { chownSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { until } from '../../../../../test/les-process.js';
import { startOwnPostgres } from '../../../../../test/postgres.js';
import { isOutage } from '../errors.js';
import { openDatabase } from '../failover.js';

async function ask(url: string, text: string) {
  const db = openDatabase(url, { name: 'test', poolSize: 1 });
  return (await db.query(text).finally(() => db.close())).rows[0];
}

const outcomeOf = (url: string) =>
  ask(url, 'SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()').then(
    ({ ssl }) => (ssl ? 'tls' : 'plain'),
    (error) => (isOutage(error) ? 'outage' : 'refused'),
  );

const MODES = ['', 'disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

async function inEachMode(url: string, more = '') {
  const urls = MODES.map((mode) => `${url}?${mode && `sslmode=${mode}`}&${more}`);
  return (await Promise.all(urls.map(outcomeOf))).join(' ');
}

test('a server with no TLS is refused only by the modes that need it', async () => {
  expect(await inEachMode(inject('postgresUrl'))).toBe(
    'plain plain plain plain refused refused refused',
  );
});

describe.skipIf(spawnSync('openssl', ['version']).status !== 0)('a server with TLS', () => {
  let postgres, folder;

  beforeAll(async () => {
    postgres = await startOwnPostgres();
    const cluster = await ask(postgres.url, 'SHOW data_directory');
    folder = String(cluster.data_directory).replace('/self/', `/${postgres.pid}/`);
    const { uid, gid } = statSync(folder);
    for (const [file, name] of Object.entries({ server: 'localhost', other: 'by_certificate' })) {
      const args = `req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=${name} -keyout ${file}.key -out ${file}.crt`;
      execFileSync('openssl', args.split(' '), { cwd: folder, stdio: 'ignore' });
      chownSync(join(folder, `${file}.key`), uid, gid);
    }
    writeFileSync(
      join(folder, 'pg_hba.conf'),
      `hostssl all only_tls all trust
       hostnossl all never_tls all trust
       hostssl all by_certificate all cert
       host all les all scram-sha-256`,
    );
    for (const statement of [
      ...['only_tls', 'never_tls', 'by_certificate'].map((user) => `CREATE USER ${user}`),
      'ALTER SYSTEM SET ssl = on',
      "ALTER SYSTEM SET ssl_ca_file = 'other.crt'",
    ])
      await ask(postgres.url, statement);
    await ask(postgres.url, 'SELECT pg_reload_conf()');
    const url = `${postgres.url}?sslmode=require`;
    await until('TLS', async () => (await outcomeOf(url)) === 'tls');
  });

  afterAll(() => postgres.close());

  test.each([
    ['', 'tls plain plain tls tls refused refused'],
    ['user=only_tls', 'tls refused tls tls tls refused refused'],
    ['user=never_tls', 'plain plain plain plain refused refused refused'],
    ['sslrootcert=./server.crt', 'tls plain plain tls tls tls refused'],
    [
      'sslrootcert=./server.crt&host=localhost&hostaddr=127.0.0.1',
      'tls plain plain tls tls tls tls',
    ],
    ['sslrootcert=./other.crt', 'plain plain plain plain refused refused refused'],
    ['channel_binding=require', 'tls refused refused tls tls refused refused'],
    [
      'user=by_certificate&sslcert=./other.crt&sslkey=./other.key',
      'tls refused tls tls tls refused refused',
    ],
  ])('with "%s", each sslmode does what it does in psql', async (more, outcomes) => {
    expect(await inEachMode(postgres.url, more.replaceAll('./', `${folder}/`))).toBe(outcomes);
  });
});
