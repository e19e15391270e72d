import pg from 'pg';
import { expect, test } from 'vitest';
import { createDatabase } from '../../../../test/database.js';

async function ask(url, sql) {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(sql).finally(() => client.end())).rows;
}

test('the server is private: UTF8, loopback only, no socket file, and a password', async () => {
  const url = await createDatabase();
  const [settings] = await ask(
    url,
    `SELECT current_setting('server_encoding') AS encoding,
            current_setting('listen_addresses') AS addresses,
            current_setting('unix_socket_directories') AS sockets`,
  );
  expect(settings).toEqual({ encoding: 'UTF8', addresses: '127.0.0.1', sockets: '' });
  const guess = Object.assign(new URL(url), { password: 'postgres' }).href;
  await expect(ask(guess, 'SELECT 1')).rejects.toMatchObject({ code: '28P01' });
});
