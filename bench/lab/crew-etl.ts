import { setTimeout as sleep } from 'node:timers/promises';
import { runEtl } from '#etl';

const queue = process.argv[2]!;

// It sleeps for its work, as if that were done on another machine's cores.
await runEtl({
  name: queue,
  queue,
  stage: 2,
  async handle({ sql }) {
    await sql.query('SELECT');
    await sleep(1000);
  },
}).done;
