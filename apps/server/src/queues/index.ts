import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { pageByName } from '../http/paging.js';
import { pruneDepths, readDepths } from './history.js';
import { readQueues } from './queue-log.js';

export function queues({ bus: { db } }: Context): Feature {
  return {
    name: 'queues',
    endpoints: [
      endpoint(routes.listQueues, async ({ query }) => pageByName(await readQueues(db), query)),
      endpoint(routes.getQueueHistory, ({ query }) => readDepths(db, query.range, query.queue)),
    ],
    chores: [{ everyMs: 60_000, run: () => pruneDepths(db) }],
  };
}
