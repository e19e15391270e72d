import { secondsFor } from './lab/figures.js';
import type { Benchmark, Lab } from './lab/lab.js';
import { drained, insertStatus } from './lab/traffic.js';
import { memoryOf } from './lab/usage.js';
import { bareLoop, graphileWorker } from './peers.js';

/** Les starts on an empty queue, and the whole flood is committed at once. */
async function drainByLes(
  lab: Lab,
  count: number,
  theirTable: boolean,
): Promise<{ rate: number; peakMb: number }> {
  const site = await lab.site();
  await site.bus.prepare();
  if (theirTable)
    await site.pool.query('DROP TABLE les; CREATE TABLE les (LIKE "queue template" INCLUDING ALL)');
  const les = await lab.serve(site);
  await insertStatus(site, 0, count);
  const seconds = await secondsFor(() => drained(site, count));
  return { rate: count / seconds, peakMb: memoryOf(les.pid).peakMb };
}

export const drain: Benchmark = {
  about:
    '500,000 status rows from 1,000 processes and 100 media, until the totals are exact and committed',
  async run(lab) {
    const count = lab.sized(500_000);
    const { les, theirs, bare, graphile } = await lab.inTurn({
      les: (own) => drainByLes(own, count, false),
      theirs: (own) => drainByLes(own, count, true),
      bare: async (own) => ({ rate: await bareLoop(own, count), peakMb: NaN }),
      graphile: async (own) => ({ rate: await graphileWorker(own, count), peakMb: NaN }),
    });
    return {
      'Les, rows/s': les.rate,
      'bare loop, rows/s': bare.rate,
      'graphile-worker, jobs/s': graphile.rate,
      'Les over the bare loop': les.rate / bare.rate,
      'Les over graphile-worker': les.rate / graphile.rate,
      "someone else's table over ours": theirs.rate / les.rate,
      'server memory at its peak, MB': Math.max(les.peakMb, theirs.peakMb),
    };
  },
};
