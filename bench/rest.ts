import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { secondsFor } from './lab/figures.js';
import type { Benchmark } from './lab/lab.js';
import { coreShares, memoryOf } from './lab/usage.js';

const START = fileURLToPath(new URL('../../scripts/start.js', import.meta.url));
/** Node compacts its heap once after a start. In a short watch, that would pass for a steady cost. */
const WATCH_MS = 120_000;

export const rest: Benchmark = {
  about: 'a second start of what `npm start` runs, and two minutes of a server with nothing to do',
  sized: false,
  async run(lab) {
    const args = [START, '--data-dir', await lab.folder()];
    await (await lab.start(args)).stop();
    let stop = async (): Promise<unknown> => null;
    const start = await secondsFor(async () => ({ stop } = await lab.start(args)));
    await stop();

    const { pid } = await lab.serve(await lab.site());
    await sleep(10_000);
    const shares = await coreShares({ les: pid, postgres: lab.conditions.postgres.pid! }, () =>
      sleep(WATCH_MS),
    );
    return {
      'second start until ready, s': start,
      'Les, % of a core': shares.les,
      'PostgreSQL, % of a core': shares.postgres,
      'server memory, MB': memoryOf(pid).nowMb,
    };
  },
};
