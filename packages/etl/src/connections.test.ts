import { randomUUID } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { ETL_POOL, send, wakeConsumers } from '#bus';
import { fileMessage } from '../../../test/messages.js';
import {
  eventually,
  openTestBus,
  startTestEtl,
  startTestServer,
  type TestServer,
} from '../../../test/server.js';
import { IdleWait } from './idle-wait.js';

const TIMEOUT_MS = 2000;
let les: TestServer;
let lastLock = 0;
beforeAll(async () => void (les = await startTestServer({ etlTimeoutMs: TIMEOUT_MS })));

/** Runs one file through a handler whose statement `slow` lasts for longer than the timeout. */
async function outlastTimeout(handle) {
  const lock = ++lastLock;
  const name = `slow-${lock}`;
  const blocker = await les.bus.db.createClient().connect();
  await blocker.query('SELECT pg_advisory_lock($1)', [lock]);
  let began = false;
  const slow = (sql) => (
    (began = true),
    sql.query('SELECT pg_advisory_xact_lock_shared($1)', [lock])
  );
  const bus = await openTestBus({ databaseUrl: les.bus.databaseUrl, name, ...ETL_POOL });
  const definition = { name, queue: name, stage: 2, handle: (job) => handle(job, slow) };
  const { etlId } = await startTestEtl(bus, definition);

  const mediaId = randomUUID();
  const outgoing = [{ queue: name, message: fileMessage({ mediaId }) }];
  await les.bus.db.transaction((sql) => send(les.bus, sql, outgoing));
  await eventually(() => [began], [true]);
  await les.caughtUp(TIMEOUT_MS * 1.5);
  await blocker.end();

  await les.shows(`/media/${mediaId}`, { state: 'complete', sent: '1', received: '1' });
  const sessions = 'SELECT FROM pg_stat_activity WHERE application_name = $1';
  await eventually(() => les.bus.db.query(sessions, [name]), { rowCount: 1 });
  const timeouts = await les.bus.db.query('SELECT FROM les.timeout t WHERE t::text ~ $1', [
    `${name}|${etlId}`,
  ]);
  return timeouts.rowCount;
}

describe.concurrent('a process is not timed out, and goes back to one connection,', () => {
  test('when its handler fills the pool with long statements', async () => {
    const handle = (job, slow) => job.waitFor(Promise.all([1, 2, 3].map(() => slow(job.sql))));
    expect(await outlastTimeout(handle)).toBe(0);
  });

  test('when a writer reads through the job, and then runs a long statement', async () => {
    const handle = (job, slow) =>
      job.write(async (sql) => {
        await job.sql.query('SELECT');
        await slow(sql);
      });
    expect(await outlastTimeout(handle)).toBe(0);
  });
});

test('a process that is woken for nothing stops listening, and still finds work', async () => {
  const queue = 'vain';
  const put = () =>
    les.bus.db.transaction((sql) => send(les.bus, sql, [{ queue, message: fileMessage() }]));
  await put();
  await les.bus.db.query('DELETE FROM vain');
  const bus = await openTestBus({ databaseUrl: les.bus.databaseUrl, poolSize: 1 });
  const channels = () => bus.db.query('SELECT pg_listening_channels()');

  const waited = new IdleWait(bus, queue).prepare()(new AbortController().signal, async () => true);
  await eventually(channels, { rowCount: 1 });
  await eventually(() => wakeConsumers(les.bus.db, queue).then(channels), { rowCount: 0 });
  await put();
  await expect(waited).resolves.toBeUndefined();
});
