import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually, openTestBus } from '../../../../test/server.js';
import type { Sql } from './database.js';
import { openDatabase } from './failover.js';
import { wakeConsumers } from './wake.js';

let other: Awaited<ReturnType<typeof openTestBus>>;
beforeAll(async () => void (other = await openTestBus()));

function open(onEnd: (end: () => Promise<void>) => void, url = other.databaseUrl) {
  const name = randomUUID();
  const db = openDatabase(url, { name, poolSize: 2, frugal: true });
  onEnd(db.close);
  const sessions = () =>
    other.db.query('SELECT pid, query FROM pg_stat_activity WHERE application_name = $1', [name]);
  return { db, sessions };
}

const backend = async (sql: Sql) => (await sql.query('SELECT pg_backend_pid() AS pid')).rows[0].pid;

describe.concurrent('a frugal pool', () => {
  test('serves a query from inside a transaction, and then goes back to its first connection', async (t) => {
    const { db, sessions } = open(t.onTestFinished);
    const [first, second] = await db.transaction(async (sql) => [
      await backend(sql),
      await backend(db),
    ]);
    expect(second).not.toBe(first);
    await eventually(() => backend(db).then(sessions), { rows: [{ pid: first }] });
  });

  test('gives the server’s reason when it has ended a session between two statements', async (t) => {
    const { db, sessions } = open(t.onTestFinished);
    const ended = db.transaction(async (sql) => {
      await sql.query('SET LOCAL idle_in_transaction_session_timeout = 1');
      await eventually(sessions, { rowCount: 0 });
      await sql.query('SELECT');
    });
    await expect(ended).rejects.toThrow(/idle-in-transaction timeout/);
  });

  test('gives a heartbeat a connection when all the others are in use', async (t) => {
    const { db } = open(t.onTestFinished);
    const pids = await db.transaction((outer) =>
      db.transaction((inner) => Promise.all([outer, inner, db.heartbeat(1)].map(backend))),
    );
    expect(new Set(pids).size).toBe(3);
  });

  test('listens on its one connection, and on the next when that is lost', async (t) => {
    const { db, sessions } = open(t.onTestFinished);
    const heard = new Set<string>();
    db.listen((queue) => heard.add(queue));
    for (const queue of [randomUUID(), randomUUID()]) {
      const hears = async () => {
        await db.query('SELECT');
        await wakeConsumers(other.db, queue);
        return { heard: heard.has(queue), ...(await sessions()) };
      };
      const { rows } = await eventually(hears, { heard: true, rowCount: 1 });
      await other.db.query('SELECT pg_terminate_backend($1)', [rows[0].pid]);
    }
    expect(heard.size).toBeGreaterThanOrEqual(2);
  });

  test('waits for its own connection when the server allows no other', async (t) => {
    const role = `one_${randomUUID().slice(0, 8)}`;
    await other.db.query(`CREATE ROLE ${role} LOGIN PASSWORD 'x' CONNECTION LIMIT 1`);
    const url = Object.assign(new URL(other.databaseUrl), { username: role, password: 'x' });
    const { db } = open(t.onTestFinished, url.href);
    const first = await backend(db);
    const [, second] = await Promise.all([db.query('SELECT pg_sleep(0.5)'), backend(db)]);
    expect(second).toBe(first);
  });

  test('lets a transaction end before it closes, and then refuses', async (t) => {
    const { db } = open(t.onTestFinished);
    let closed;
    await db.transaction((sql) => ((closed = db.close()), sql.query('SELECT')));
    await closed;
    await expect(db.query('SELECT')).rejects.toThrow('was closed');
  });
});
