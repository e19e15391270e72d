import { listQueues, type Bus } from '#bus';
import type { Assumption } from '#contract';
import { judgeCounts, judgeLayout } from './judge-bus.js';
import { judgeStatusRow, judgeWorkRow } from './judge-rows.js';
import { summed, verdictsOf, type Sighting } from './sightings.js';
import { readSightings, sampleQueue } from './store.js';

const STATUS_ROWS = 1000;
const WORK_ROWS = 50;

const known = async (bus: Bus): Promise<Sighting[]> => [
  ...(await readSightings(bus)),
  ...(await judgeCounts(bus)),
];

/** From what leaders have seen. */
export async function reportAssumptions(bus: Bus, anonymous: boolean): Promise<Assumption[]> {
  return verdictsOf([...(await known(bus)), ...(await judgeLayout(bus))], anonymous);
}

/**
 * From the rows that wait now, and with `stored` from what leaders have seen too. It changes nothing,
 * and needs no Les to have run. `statusQueues` are the other queues that hold status messages.
 */
export async function examineAssumptions(
  bus: Bus,
  { stored, anonymous }: { stored: boolean; anonymous: boolean },
): Promise<{ items: Assumption[]; statusQueues: string[] }> {
  const sightings = [...(stored ? await known(bus) : []), ...(await judgeLayout(bus))];
  const statusQueues: string[] = [];
  for (const queue of await listQueues(bus, bus.db)) {
    const isStatus = queue === bus.statusQueue;
    const rows = await sampleQueue(bus, queue, isStatus ? STATUS_ROWS : WORK_ROWS);
    const seen = rows.flatMap((row) => {
      if (isStatus) return judgeStatusRow(bus, row);
      const work = judgeWorkRow(bus, queue, row);
      if (work[0]?.assumption !== 'status-queue') return work;
      const asStatus = judgeStatusRow(bus, row);
      return [...work, ...asStatus.filter(({ assumption }) => assumption !== 'status-queue')];
    });
    if (!isStatus && seen.some(({ assumption }) => assumption === 'status-queue'))
      statusQueues.push(queue);
    sightings.push(...summed(seen));
  }
  return { items: verdictsOf(sightings, anonymous), statusQueues };
}
