/** A process that serves a queue, and is killed outright between handling a message and committing it. */
import { runEtl } from '#etl';
import { etlOf } from './witnesses.js';

const [databaseUrl, dataDir, depotDir, queue, count] = process.argv.slice(2);
const etl = await etlOf(queue!, { dataDir: dataDir!, depotDir: depotDir! });
let left = Number(count);

const handle: typeof etl.handle = async (job) => {
  await etl.handle(job);
  if (--left === 0) process.kill(process.pid, 'SIGKILL');
};
await runEtl({ ...etl, batchSize: 2, handle }, { databaseUrl }).done;
