import { randomUUID } from 'node:crypto';
import pg from 'pg';
import { io } from 'socket.io-client';
import { expect, onTestFinished, test, vi } from 'vitest';
import { acknowledge, claim, ensureQueues, vacuumQueues } from '#bus';
import { drained, insertFiles, insertStatus } from '../../../../../bench/lab/traffic.js';
import { eventually, openTestBus, startTestServer } from '../../../../../test/server.js';
import { measureQueues } from '../../leader/measure.js';

const siteOf = (bus) => ({ bus, pool: bus.db });

function watchStatements() {
  const spy = vi.spyOn(pg.Client.prototype, 'query');
  onTestFinished(() => spy.mockRestore());
  return (part) =>
    spy.mock.calls.filter(([text]) => String(text.text ?? text).includes(part)).length;
}

test('fifty browsers share each read of the store', async () => {
  const les = await startTestServer();
  const statements = watchStatements();
  const sockets = Array.from({ length: 50 }, () =>
    io(les.url, { auth: { token: les.token }, transports: ['websocket'], forceNew: true }),
  );
  onTestFinished(() => sockets.forEach((socket) => socket.close()));
  const heard = sockets.map(() => new Map());
  sockets.forEach((socket, index) =>
    socket.on('delta', (delta) => heard[index].set(delta.sequence, delta)),
  );
  await eventually(() => heard.filter((deltas) => deltas.size > 1), { length: 50 });

  const mediaId = randomUUID();
  await les.sender({ mediaId }).say('Hasher', { sent: 3 });
  const told = () =>
    heard.filter((deltas) => [...deltas.values()].some(({ media }) => media.length));
  await eventually(told, { length: 50 });
  expect(statements('m.version >')).toBeGreaterThan(0);
  expect(statements('m.version >')).toBeLessThanOrEqual(Math.max(...heard[0].keys()) + 1);
  await les.stop();
});

test('a huge queue is estimated from a sample, and says so', async () => {
  const bus = await openTestBus();
  // With its pages left nearly empty, a modest queue is as large on disk as a huge one.
  await bus.db.query(
    'CREATE UNLOGGED TABLE huge (LIKE "queue template" INCLUDING DEFAULTS) WITH (fillfactor = 10)',
  );
  const count = 110_000;
  await insertFiles(siteOf(bus), 'huge', { count, media: 2 });
  const huge = (await measureQueues(bus)).find(({ name }) => name === 'huge');
  expect(huge).toMatchObject({ estimated: true, media: { length: 2 } });
  expect(Math.abs(huge.waiting / count - 1)).toBeLessThan(0.15);
  await bus.db.query('DROP TABLE huge');
});

test('the room that a flood took is given back, without autovacuum', async () => {
  const les = await startTestServer();
  const site = siteOf(les.bus);
  await les.bus.db.query('ALTER TABLE les SET (autovacuum_enabled = false)');
  await insertStatus(site, 0, 30_000);
  await drained(site, 30_000);
  const size = async () =>
    (await les.bus.db.query("SELECT pg_relation_size('les')::float8 AS bytes")).rows[0];
  await eventually(size, { bytes: 0 });
  await les.stop();
});

test('the room is given back though a vacuum came just before the last rows went', async () => {
  const bus = await openTestBus({ poolSize: 1 });
  await bus.db.query('ALTER TABLE les SET (autovacuum_enabled = false)');
  await insertStatus(siteOf(bus), 0, 30_000);
  await bus.db.query('DELETE FROM les WHERE ctid IN (SELECT ctid FROM les ORDER BY 1 LIMIT 29900)');
  const afterVacuum = async () => {
    await vacuumQueues(bus);
    const { rows } = await bus.db.query(
      `SELECT pg_stat_get_vacuum_count(t) > 0 AS vacuumed, pg_relation_size(t) = 0 AS shrunk
       FROM CAST('les' AS regclass) AS t`,
    );
    return rows[0];
  };
  await eventually(afterVacuum, { vacuumed: true, shrunk: false });
  await bus.db.query('DELETE FROM les');
  await eventually(afterVacuum, { shrunk: true });
});

test('after a flood, a claim reads about as many rows as it takes, though it first ran on none', async () => {
  const bus = await openTestBus({ poolSize: 1 });
  const owner = { etlId: randomUUID(), pid: 1, name: 'Hasher' };
  await bus.db.transaction((sql) => ensureQueues(bus, sql, ['work']));
  await bus.db.query('ALTER TABLE work SET (autovacuum_enabled = false); ANALYZE work');
  for (let tries = 0; tries < 10; tries++) await claim(bus, bus.db, 'work', owner, 100);
  await insertFiles(siteOf(bus), 'work', { count: 20_000, media: 1 });

  await bus.db.transaction(async (sql) => {
    const read = async () =>
      Number(
        (
          await sql.query(
            "SELECT seq_tup_read + idx_tup_fetch AS n FROM pg_stat_xact_user_tables WHERE relname = 'work'",
          )
        ).rows[0].n,
      );
    const before = await read();
    await acknowledge(bus, sql, await claim(bus, sql, 'work', owner, 100));
    expect((await read()) - before).toBeGreaterThanOrEqual(100);
    expect((await read()) - before).toBeLessThan(1000);
  });
});
