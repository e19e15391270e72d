import { appendFile, cp, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startPostgres } from '../../../../apps/cli/src/postgres/index.js';
import { createDatabase } from '../../../../test/database.js';
import { sendFiles, serve } from '../../../../test/queues.js';
import { eventually, openTestBus, startTestServer } from '../../../../test/server.js';
import { isOutage } from './errors.js';
import { openBus } from './open-bus.js';

const withHosts = (url: string, hosts: string[]) => url.replace(/@[^/]*/, `@${hosts.join(',')}`);

async function queryOn(databaseUrl: string, text: string) {
  const bus = openBus({ databaseUrl });
  return (await bus.db.query(text).finally(bus.close)).rows[0]!;
}

/** A primary and a streaming standby, which begins as a copy of the stopped primary's files. */
async function startPair() {
  const home = await mkdtemp(join(tmpdir(), 'les-test-failover-'));
  const first = await startPostgres(join(home, 'first'), { durable: false });
  await first.stop();
  await cp(join(home, 'first'), join(home, 'second'), { recursive: true });
  await first.start();
  const files = join(home, 'second', 'cluster');
  await writeFile(join(files, 'standby.signal'), '');
  await appendFile(join(files, 'postgresql.auto.conf'), `primary_conninfo = '${first.url}'\n`);
  const second = await startPostgres(join(home, 'second'), { durable: false });
  onTestFinished(async () => {
    await Promise.all([first.close(), second.close()]);
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
  });
  return { first, second };
}

test('a database that every host refuses is an error, and no outage to wait out', async () => {
  const { href, host } = new URL('missing', await createDatabase());
  const error = await queryOn(withHosts(href, [host, host]), 'SELECT').catch((error) => error);
  expect([error.message, isOutage(error)]).toEqual(['database "missing" does not exist', false]);
});

test('a load finishes exactly across a failover, and the former primary is never used again', async () => {
  const { first, second } = await startPair();
  const hosts = [second, first].map(({ url }) => new URL(url).host);
  const databaseUrl = `${withHosts(first.url, hosts)}?target_session_attrs=read-write`;
  const les = await startTestServer({ bus: await openTestBus({ databaseUrl }) });
  const { queue, media } = await sendFiles(les.bus, 20);
  const { promise: promoted, resolve: goOn } = withResolvers();
  const { promise: holding, resolve: hold } = withResolvers();
  let handled = 0;
  await serve(await openTestBus({ databaseUrl }), queue, (job) => {
    if (++handled <= 5) return;
    hold();
    return job.waitFor(promoted);
  });
  await holding;
  const replication = 'SELECT count(*)::int FROM pg_stat_replication WHERE state = $$streaming$$';
  await eventually(() => queryOn(first.url, replication), { count: 1 });

  await first.stop();
  await les.shows('/status', { databaseError: expect.stringContaining(`${hosts[0]}: a standby`) });
  await queryOn(second.url, 'SELECT pg_promote()');
  goOn();
  await les.shows('/status', { databaseError: null, leader: true });
  await les.shows(media, { state: 'complete', sent: '20', received: '20' });

  await first.start();
  const newcomer = withHosts(first.url, hosts.toReversed());
  expect(await queryOn(newcomer, 'SHOW port')).toEqual({ port: new URL(second.url).port });
  await second.stop();
  await les.shows('/status', {
    databaseError: expect.stringContaining(`${hosts[1]}: a former primary`),
  });
});

test('a process leaves a primary that still answers, once its standby has been promoted', async () => {
  const { first, second } = await startPair();
  const [one, two] = [new URL(first.url), new URL(second.url)];
  const bus = openBus({ databaseUrl: withHosts(first.url, [one.host, two.host]) });
  onTestFinished(bus.close);
  const server = async () => (await bus.db.query('SHOW port')).rows[0];
  await eventually(server, { port: one.port });

  await queryOn(second.url, 'SELECT pg_promote()');
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  await eventually(() => ((now += 60_000), server()), { port: two.port });
});

function withResolvers() {
  let resolve!: (value?: unknown) => void;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}
