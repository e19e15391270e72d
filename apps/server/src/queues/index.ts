import { vacuumQueues } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { pageByName } from '../http/paging.js';
import { sharedEndpoint } from '../http/shared.js';
import { pruneDepths, readDepths } from './history.js';
import { readQueues } from './queue-log.js';

export function queues({ bus }: Context): Feature {
  const { db } = bus;
  return {
    name: 'queues',
    endpoints: [
      sharedEndpoint(routes.listQueues, async ({ query }) =>
        pageByName(await readQueues(db), query),
      ),
      sharedEndpoint(routes.getQueueHistory, ({ query }) =>
        readDepths(db, query.range, query.queue),
      ),
    ],
    chores: [
      { everyMs: 60_000, run: () => pruneDepths(db) },
      { everyMs: 3000, changesBus: true, run: () => vacuumQueues(bus) },
    ],
  };
}
