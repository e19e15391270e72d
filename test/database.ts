import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { afterAll, inject } from 'vitest';

const created: string[] = [];

async function onServer(work: (client: pg.Client) => Promise<unknown>) {
  const client = new pg.Client(inject('postgresUrl'));
  await client.connect();
  await work(client).finally(() => client.end());
}

/** The URL of an empty database on the run's shared server. It is dropped when the file ends. */
export async function createDatabase(encoding?: string): Promise<string> {
  const name = `test_${randomBytes(8).toString('hex')}`;
  const how = encoding
    ? `TEMPLATE template0 ENCODING '${encoding}' LOCALE_PROVIDER libc LOCALE 'C'`
    : '';
  await onServer((client) => client.query(`CREATE DATABASE ${name} ${how}`));
  created.push(name);
  return new URL(name, inject('postgresUrl')).href;
}

// One that is still in use goes with the server: cutting its clients off would fail the run.
afterAll(async () => {
  if (created.length === 0) return;
  await onServer(async (client) => {
    const { rows } = await client.query('SELECT datname FROM pg_stat_activity');
    const unused = created.splice(0).filter((name) => !rows.some((row) => row.datname === name));
    for (const name of unused) await client.query(`DROP DATABASE ${name} WITH (FORCE)`);
  });
});
