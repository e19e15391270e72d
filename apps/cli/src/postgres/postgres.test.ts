import { spawn } from 'node:child_process';
import { chmodSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createDatabase } from '../../../../test/database.js';
import { cleanUp, makeFolder } from '../../../../test/stack.js';
import { freePort, processExists } from '../process/loopback.js';
import { startPostgres } from './index.js';

afterAll(cleanUp);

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

describe('one cluster, in a private folder with an awkward name', () => {
  const parent = makeFolder();
  const home = join(parent, "Bob's $data é");

  async function start(onDeath?) {
    const postgres = await startPostgres(home, { durable: false, onDeath });
    onTestFinished(postgres.close);
    return postgres;
  }
  const kept = async ({ url }) => (await ask(url, 'SELECT * FROM kept'))[0];

  test('is made despite a half-made one, and leaves the folder private', async () => {
    mkdirSync(join(home, 'unfinished-abc', 'cluster'), { recursive: true });
    const postgres = await start();
    await ask(postgres.url, 'CREATE TABLE kept AS SELECT 7 AS value');
    expect(readdirSync(home).sort()).toEqual(['cluster', 'password', 'server.log']);
    if (process.platform === 'win32') return;
    expect(statSync(parent).mode & 0o777).toBe(0o700);
    expect(statSync(join(home, 'password')).mode & 0o777).toBe(0o600);
  });

  test('reports a death, and starts again at the same address', async () => {
    const onDeath = vi.fn();
    const postgres = await start(onDeath);
    process.kill(postgres.pid, 'SIGKILL');
    await expect.poll(() => onDeath).toHaveBeenCalled();
    await postgres.start();
    expect(await kept(postgres)).toEqual({ value: 7 });
    await postgres.stop();
    expect(onDeath).toHaveBeenCalledOnce();
  });

  test('takes over from a server that was left running', async () => {
    const { pid } = await start();
    expect(await kept(await start())).toEqual({ value: 7 });
    await expect.poll(() => processExists(pid)).toBe(false);
  });

  test('spares a stranger that has the process id in a stale pid file', async () => {
    const stranger = spawn(process.execPath, ['-e', 'process.stdin.resume()']);
    onTestFinished(() => void stranger.kill());
    const lines = [stranger.pid, home, 0, await freePort(), '', '127.0.0.1', '', 'ready'];
    writeFileSync(join(home, 'cluster', 'postmaster.pid'), lines.join('\n'));
    chmodSync(join(home, 'cluster'), 0o777);
    expect(await kept(await start())).toEqual({ value: 7 });
    expect([stranger.exitCode, stranger.signalCode]).toEqual([null, null]);
  });
});
