import { isMissingTable, listQueues, type Bus } from '#bus';
import { HttpError } from '../../http/index.js';

/** Runs work on queues that must be there, and may be dropped by someone else at any moment. */
export async function onQueues<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
  async function demandAll(): Promise<void> {
    const present = await listQueues(bus, bus.db, queues);
    const missing = queues.find((queue) => !present.includes(queue));
    if (missing !== undefined) throw new HttpError(404, `There is no queue “${missing}”.`);
  }
  await demandAll();
  return work().catch(async (error: unknown) => {
    if (isMissingTable(error)) await demandAll();
    throw error;
  });
}

/** As `onQueues`, for a change. A status message that was held back or lost would falsify the books. */
export async function changing<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
  if (queues.includes(bus.statusQueue))
    throw new HttpError(409, 'The status queue is Les’s own: it can be browsed, but not changed.');
  return onQueues(bus, queues, work);
}
