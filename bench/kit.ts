import { registerEtl } from '#bus';
import { runEtl } from '#etl';
import { secondsFor } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { until } from './lab/les.js';
import { insertFiles, totalOf } from './lab/traffic.js';
import { graphileWorker, pgBoss } from './peers.js';

/** Timed from the ETL's start until Les has committed the last Received. */
async function workByKit(lab: Lab, count: number): Promise<number> {
  const site = await lab.site();
  const { bus, pool } = site;
  await lab.serve(site);
  let done = 0;
  const definition = { name: 'Empty', queue: 'work', stage: 2, handle: () => void done++ };
  await registerEtl(bus, definition);
  await insertFiles(site, 'work', { count, media: 1 });
  await pool.query('VACUUM ANALYZE');
  const seconds = await secondsFor(async () => {
    lab.later(runEtl(definition, { bus }).stop);
    await until(() => done >= count, 5);
    await until(async () => (await totalOf(site, 'received')) === count, 5);
  });
  return count / seconds;
}

export const kit: Benchmark = {
  about: '100,000 messages through one process: claim, empty handler, acknowledge, status reported',
  async run(lab) {
    const count = lab.sized(100_000);
    const { les, graphile, boss } = await lab.inTurn({
      les: (own) => workByKit(own, count),
      graphile: (own) => graphileWorker(own, count),
      boss: (own) => pgBoss(own, count),
    });
    return {
      'the kit, messages/s': les,
      'graphile-worker, jobs/s': graphile,
      'pg-boss, jobs/s': boss,
      'the kit over graphile-worker': les / graphile,
      'the kit over pg-boss': les / boss,
    };
  },
};
