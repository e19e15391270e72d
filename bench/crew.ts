import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { send, wakeConsumers } from '#bus';
import { NIL_GUID } from '#codec';
import { startPgBouncer } from './chaos/pgbouncer.js';
import { percentile, secondsFor, type Figures } from './lab/figures.js';
import type { Benchmark, Lab, Site } from './lab/lab.js';
import { until } from './lab/les.js';
import { insertFiles } from './lab/traffic.js';
import { coreShares, memoryOf } from './lab/usage.js';

const ETL = fileURLToPath(new URL('./lab/crew-etl.js', import.meta.url));
const QUEUES = 10;
const STARTED_AT_ONCE = 4;
const MESSAGES_FOR_A_PROCESS = 15;
const IDLE_MS = 15_000;
const PICKUPS = 10;
/** A quarter of the default, so that a process that is kept from pinging would be caught. */
const TIMEOUT = '30s';

async function count({ pool }: Site, from: string): Promise<number> {
  const { rows } = await pool.query<{ n: number }>(`SELECT count(*)::integer AS n FROM ${from}`);
  return rows[0]!.n;
}

/** PgBouncer hands a client's name on to the session that serves it. */
const connections = (site: Site): Promise<number> =>
  count(
    site,
    "pg_stat_activity WHERE datname = current_database() AND application_name LIKE 'les etl%'",
  );

/** Starts the processes a few at a time, and returns their ids. */
async function startCrew(lab: Lab, site: Site, url: string, queues: string[], size: number) {
  const children = [] as ReturnType<typeof spawn>[];
  const exits: Promise<unknown>[] = [];
  const kill = (): void => children.forEach((child) => child.kill('SIGKILL'));
  process.once('exit', kill);
  lab.later(() => (process.off('exit', kill), kill(), Promise.all(exits)));
  const enrolled = (least: number) =>
    until(async () => {
      if (children.some((child) => child.exitCode !== null || child.signalCode !== null))
        throw new Error('An ETL process ended');
      return (await count(site, 'les.worker')) >= least;
    });
  for (let index = 0; index < size; index++) {
    await enrolled(index + 1 - STARTED_AT_ONCE);
    const child = spawn(process.execPath, [ETL, queues[index % queues.length]!], {
      env: { ...process.env, LES_DATABASE_URL: url },
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    children.push(child);
    exits.push(once(child, 'exit'));
  }
  await enrolled(size);
  return children.map(({ pid }) => pid!);
}

/** Sends one load to all the queues, and counts connections while most of the processes hold work. */
async function load(site: Site, queues: string[], size: number) {
  const { bus, pool } = site;
  const mediaId = randomUUID();
  const outgoing = Array.from({ length: size * MESSAGES_FOR_A_PROCESS }, (_, index) => ({
    queue: queues[index % queues.length]!,
    message: {
      ...{ kind: 'file' as const, mediaId, fileId: randomUUID(), parentId: NIL_GUID },
      ...{ depotId: NIL_GUID, depotFilename: '', offset: 0n, length: 0n, md5: '' },
      ...{ signature: 0, fileType: 1, types: [] },
    },
  }));
  const samples: { busy: number; open: number }[] = [];
  const seconds = await secondsFor(async () => {
    await bus.db.transaction((sql) => send(bus, sql, outgoing));
    await until(async () => {
      samples.push({ busy: await count(site, 'les.claim'), open: await connections(site) });
      const { rows } = await pool.query<{ state: string }>(
        'SELECT state FROM les.media WHERE id = $1',
        [mediaId],
      );
      const state = rows[0]?.state ?? 'loading';
      if (state !== 'loading' && state !== 'complete') throw new Error(`The load is ${state}`);
      return state === 'complete';
    }, 200);
  });
  if ((await count(site, `les.media WHERE record->>'received' = '${outgoing.length}'`)) !== 1)
    throw new Error('The totals are wrong');
  const mostBusy = Math.max(...samples.map(({ busy }) => busy));
  const open = samples.filter(({ busy }) => busy >= mostBusy / 2).map((sample) => sample.open);
  return { seconds, mostBusy, usual: percentile(open, 0.5), most: percentile(open, 1) };
}

/** How long a row waits that is inserted with no NOTIFY, as another maker's is. */
async function pickUpMs(site: Site, queue: string): Promise<number> {
  await sleep(Math.random() * 500);
  await insertFiles(site, queue, { count: 1, media: 1 });
  const table = site.bus.table(queue);
  const seconds = await secondsFor(() =>
    until(async () => (await count(site, `${table} WHERE "QueueItemAvailable"`)) === 0, 5),
  );
  await until(async () => (await count(site, table)) === 0);
  return seconds * 1000;
}

async function measure(lab: Lab, pooled: boolean): Promise<Figures> {
  const size = lab.sized(200);
  const queues = Array.from({ length: Math.min(QUEUES, size) }, (_, index) => `crew${index}`);
  const site = await lab.site();
  await lab.serve(site, '--etl-timeout', TIMEOUT);
  const url = pooled ? await startPgBouncer(lab, 'pgbouncer', site.url, 'ignore') : site.url;
  const postgres = lab.conditions.postgres.pid!;
  const share = async (work: () => Promise<unknown>): Promise<number> =>
    (await coreShares({ postgres }, work)).postgres;

  const pids = await startCrew(lab, site, url, queues, size);
  await sleep(5000);
  const idle = await share(() => sleep(IDLE_MS));
  const idleConnections = await connections(site);
  const notified = await share(async () => {
    for (let round = 0; round < 100; round++) {
      await wakeConsumers(site.bus.db, queues[round % queues.length]!);
      await sleep(100);
    }
  });
  const loaded = await load(site, queues, size);
  const waits = [];
  for (let round = 0; round < PICKUPS; round++) waits.push(await pickUpMs(site, queues[0]!));

  return {
    processes: size,
    'idle: connections for each process': idleConnections / size,
    'idle: PostgreSQL with Les, % of a core': idle,
    'idle, 10 NOTIFYs a second: PostgreSQL, % of a core': notified,
    'load: seconds until complete': loaded.seconds,
    'load: most processes busy at once': loaded.mostBusy,
    'load: connections for each process, median': loaded.usual / size,
    'load: connections for each process, most': loaded.most / size,
    'false timeouts': await count(site, 'les.timeout'),
    'longest wait of a row with no NOTIFY, ms': Math.max(...waits),
    'memory of a process, MB': percentile(
      pids.map((pid) => memoryOf(pid).nowMb),
      0.5,
    ),
  };
}

export const crew: Benchmark = {
  about: '200 kit processes on 10 queues, idle and then loading, direct and through PgBouncer',
  runs: 1,
  async run(lab) {
    const hasPooler = spawnSync('pgbouncer', ['--version']).status === 0;
    if (!hasPooler) console.error('pgbouncer is not on the PATH, so it is left out.');
    const figures: Figures = {};
    for (const way of hasPooler ? ['direct', 'PgBouncer'] : ['direct']) {
      const own = await lab.inTurn({ measured: (each) => measure(each, way !== 'direct') });
      for (const [name, value] of Object.entries(own.measured)) figures[`${way}, ${name}`] = value;
    }
    return figures;
  },
};
