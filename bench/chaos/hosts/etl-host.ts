/** The process of an ETL host. It serves the queues that it is given, each with connections of its own. */
import { setTimeout as sleep } from 'node:timers/promises';
import { runEtl } from '#etl';
import { etlOf } from '../seeded/witnesses.js';

/** Makes it likely that a fault finds work in hand. */
const HOLD_MS = 40;

const [dataDir, depotDir, ...queues] = process.argv.slice(2);
const databaseUrl = process.env.LES_DATABASE_URL;

await Promise.all(
  queues.map(async (queue) => {
    const etl = await etlOf(queue, { dataDir: dataDir!, depotDir: depotDir! });
    const handle: typeof etl.handle = async (job) => {
      await etl.handle(job);
      await sleep(HOLD_MS);
    };
    await runEtl({ ...etl, handle }, { databaseUrl }).done;
  }),
);
