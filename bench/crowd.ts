import { setTimeout as sleep } from 'node:timers/promises';
import { io } from 'socket.io-client';
import { ensureQueues } from '#bus';
import type { Page, Queue, Status } from '#contract';
import { percentile, secondsFor } from './lab/figures.js';
import type { Benchmark, Lab, Site } from './lab/lab.js';
import { until, type RunningLes } from './lab/les.js';
import { insertFiles, insertStatus, MEDIA, PROCESSES, underTraffic } from './lab/traffic.js';
import { coreShares, memoryOf } from './lab/usage.js';

const ROUTES = [
  '/status',
  '/media?limit=200',
  '/media?state=unfinished&limit=1000',
  '/media?sort=name&limit=200',
  '/etls?limit=200',
  '/queues',
  '/queue-history?range=15m',
  '/dead-letters',
];
const SPELL_MS = 15_000;

/** Finished media, each from a report of one process that then goes idle. */
async function addHistory(site: Site, les: RunningLes, count: number): Promise<void> {
  await insertStatus(site, 0, PROCESSES);
  await site.pool.query(
    `INSERT INTO les ("QueueItemAvailable", "RouteID", "FileID", "ParentID", "MediaID", "DepotID", "Offset",
                      "Length", "MD5", "Signature", "Type", "DepotFilename", "Don't Route")
     SELECT true, 0, rpad('face', 32, '0')::uuid, md5('past')::uuid, md5('past' || n)::uuid, repeat('0', 32)::uuid,
            2, 9, 'Idle', 1, 0, '9', false FROM generate_series(1, $1) AS n`,
    [count],
  );
  await until(async () => (await les.api<Status>('/status')).media.complete === count, 500);
}

/** Each client holds a socket as a page does, and asks for one of the routes each second. */
async function browse(les: RunningLes, clients: number): Promise<number[]> {
  const waits: number[] = [];
  const ends = performance.now() + SPELL_MS;
  const headers = { authorization: `Bearer ${les.token}` };
  async function client(index: number): Promise<void> {
    await sleep((index * 1000) / clients);
    const socket = io(les.url, {
      auth: { token: les.token },
      transports: ['websocket'],
      forceNew: true,
    });
    // Browsers parse deltas on machines of their own. Here, that would be timed as the server's.
    socket.on('connect', () => socket.io.engine.off('data'));
    for (let turn = index; performance.now() < ends; turn++) {
      const path = ROUTES[turn % ROUTES.length];
      const seconds = await secondsFor(async () => {
        const response = await fetch(`${les.url}/api/v1${path}`, { headers });
        if (!response.ok) throw new Error(`${path} gave ${response.status}`);
        await response.arrayBuffer();
      });
      waits.push(seconds * 1000);
      await sleep(1000);
    }
    socket.close();
  }
  await Promise.all(Array.from({ length: clients }, (_, index) => client(index)));
  return waits;
}

async function fill(lab: Lab, site: Site): Promise<RunningLes> {
  const { bus, pool } = site;
  const count = lab.sized(10_000_000);
  await bus.prepare();
  await bus.db.transaction((sql) => ensureQueues(bus, sql, ['work']));
  await insertFiles(site, 'work', { count, media: MEDIA });
  await pool.query('VACUUM ANALYZE work');
  await pool.query('CHECKPOINT');
  const les = await lab.serve(site, '--etl-timeout', '30m');
  await addHistory(site, les, lab.sized(10_000) - MEDIA);
  const queues = (): Promise<Page<Queue>> => les.api('/queues');
  await until(async () => (await queues()).items.some(({ waiting }) => waiting > count / 2), 500);
  return les;
}

export const crowd: Benchmark = {
  about:
    '10 million queued rows, 10,000 media, 1,000 processes that each report every 5 s, and 50 clients',
  async run(lab) {
    const site = await lab.site();
    const les = await fill(lab, site);
    const database = { postgres: lab.conditions.postgres.pid! };
    const unwatched = await coreShares(database, () => sleep(SPELL_MS));
    let waits: number[] = [];
    const [one, fifty] = await underTraffic(site, PROCESSES / 5, async () => [
      await coreShares(database, () => browse(les, 1)),
      await coreShares(database, async () => (waits = await browse(les, 50))),
    ]);
    await site.pool.query('TRUNCATE work');
    await sleep(SPELL_MS / 3);
    const emptied = await coreShares(database, () => sleep(SPELL_MS));
    return {
      'routes, median ms': percentile(waits, 0.5),
      'routes, p99 ms': percentile(waits, 0.99),
      'PostgreSQL with no traffic, % of a core': unwatched.postgres,
      'of which measuring the rows, % of a core': unwatched.postgres - emptied.postgres,
      'PostgreSQL with 1 client, % of a core': one.postgres,
      'PostgreSQL with 50 clients, % of a core': fifty.postgres,
      'server memory at its peak, MB': memoryOf(les.pid).peakMb,
    };
  },
};
