import { EventEmitter } from 'node:events';
import { Logger, run, runMigrations, type WorkerEvents } from 'graphile-worker';
import PgBoss from 'pg-boss';
import { secondsFor } from './lab/figures.js';
import type { Lab } from './lab/lab.js';
import { until } from './lab/les.js';
import { insertStatus } from './lab/traffic.js';

const PAYLOAD =
  "json_build_object('etl', md5(n::text), 'media', md5('media'), 'sent', n, 'received', n)";

/** Rows a second for a loop that only deletes status rows and reads them, 1,000 at a time. */
export async function bareLoop(lab: Lab, count: number): Promise<number> {
  const site = await lab.site();
  await site.bus.prepare();
  await insertStatus(site, 0, count);
  const seconds = await secondsFor(async () => {
    for (let taken = 0; taken < count;) {
      const { rows } = await site.pool.query(
        `DELETE FROM les WHERE ctid = ANY(ARRAY(SELECT ctid FROM les LIMIT 1000 FOR UPDATE SKIP LOCKED))
         RETURNING *`,
      );
      taken += rows.length;
    }
  });
  return count / seconds;
}

/** Jobs a second with an empty task, with the batching that its page on performance describes. */
export async function graphileWorker(lab: Lab, count: number): Promise<number> {
  const { url: connectionString, pool } = await lab.site();
  const logger = new Logger(() => () => {});
  await runMigrations({ connectionString, logger });
  await pool.query(
    `SELECT count(*) FROM graphile_worker.add_jobs(ARRAY(
       SELECT ('empty', ${PAYLOAD}, null, null, null, null, null, null)::graphile_worker.job_spec
       FROM generate_series(1, $1) AS n))`,
    [count],
  );
  await pool.query('VACUUM ANALYZE');

  let done = 0;
  let began: number | undefined;
  const events = new EventEmitter() as WorkerEvents;
  events.on('pool:create', () => (began = performance.now()));
  const worker = {
    concurrentJobs: 24,
    maxPoolSize: 25,
    localQueue: { size: 1000 },
    completeJobBatchDelay: 0,
    failJobBatchDelay: 0,
  };
  const runner = await run({
    connectionString,
    logger,
    events,
    noHandleSignals: true,
    taskList: { empty: () => void done++ },
    preset: { worker },
  });
  lab.later(() => runner.stop());
  await until(() => done >= count, 5);
  await until(
    async () =>
      (await pool.query('SELECT FROM graphile_worker._private_jobs LIMIT 1')).rowCount === 0,
    5,
  );
  return (count * 1000) / (performance.now() - began!);
}

/** Jobs a second, fetched and completed 1,000 at a time, with no order asked for beyond its default. */
export async function pgBoss(lab: Lab, count: number): Promise<number> {
  const { url, pool } = await lab.site();
  const boss = await new PgBoss({
    connectionString: url,
    supervise: false,
    schedule: false,
  }).start();
  lab.later(() => boss.stop({ graceful: false, wait: true }));
  await boss.createQueue('empty');
  await pool.query(
    `INSERT INTO pgboss.job (name, data) SELECT 'empty', ${PAYLOAD} FROM generate_series(1, $1) AS n`,
    [count],
  );
  await pool.query('VACUUM ANALYZE');
  const seconds = await secondsFor(async () => {
    for (let done = 0; done < count;) {
      const jobs = await boss.fetch('empty', { batchSize: 1000 });
      await boss.complete(
        'empty',
        jobs.map(({ id }) => id),
      );
      done += jobs.length;
    }
  });
  return count / seconds;
}
