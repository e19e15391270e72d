import { describeQueues, isMissingTable, listQueues, searchQueues, type Bus } from '#bus';
import { HttpError } from '../../http/index.js';

/** Runs work on queues that must be there, and may be dropped by someone else at any moment. */
async function onQueues<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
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

const LOCK_WAIT_MS = 500;

/** Answers at once for a queue that cannot be read, so that requests do not pile up behind its lock. */
async function demandReadable(bus: Bus, queues: string[]): Promise<void> {
  const tables = await describeQueues(bus, bus.db, queues);
  if (!tables.some(({ contested, trouble }) => contested || trouble)) return;
  const { troubles } = await bus.db.transaction((sql) =>
    searchQueues(sql, tables, {
      select: ({ name }) => `SELECT FROM ${bus.table(name)} LIMIT 0`,
      waitMs: LOCK_WAIT_MS,
    }),
  );
  if (troubles[0])
    throw new HttpError(
      409,
      `The queue “${troubles[0].queue}” cannot be read. ${troubles[0].reason}`,
    );
}

/** As `onQueues`, for work that reads their rows. */
export function reading<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
  return onQueues(bus, queues, () => demandReadable(bus, queues).then(work));
}

/** As `changing`, for work that reads their rows. */
export function changingRows<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
  return changing(bus, queues, () => demandReadable(bus, queues).then(work));
}

/** As `onQueues`, for a change. A status message that was held back or lost would falsify the books. */
export async function changing<T>(bus: Bus, queues: string[], work: () => Promise<T>): Promise<T> {
  if (queues.includes(bus.statusQueue))
    throw new HttpError(409, 'The status queue is Les’s own: it can be browsed, but not changed.');
  return onQueues(bus, queues, work);
}
