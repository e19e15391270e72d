import { z } from 'zod';
import { route } from './route.js';
import { instant, page, pageQuery, text } from './values.js';

/** Use it for every field of a request that names a queue: that is how access rules find them. */
export const queueName = text(63)
  .min(1)
  // PostgreSQL would cut a longer name, and so reach a queue other than the one that rules judged.
  .refine((name) => new TextEncoder().encode(name).length <= 63, 'must be at most 63 bytes')
  .meta({ 'x-names': 'queue' });

export const queue = z.object({
  name: z.string(),
  role: z.enum(['work', 'status', 'maintenance']),
  waiting: z.number(),
  inFlight: z.number(),
  /** Of `inFlight`, the rows that are held by no process that Les knows. */
  heldByUnknown: z.number(),
  /** The queue is too large to count often, so its figures come from a sample. */
  estimated: z.boolean(),
  /** Set while Les cannot read the queue. Its depth is then the last known or a guess, and 0 does not mean empty. */
  unreadable: z.object({ reason: z.string(), since: instant }).nullable(),
  /** Messages each second, from PostgreSQL's statistics, which lag by some seconds. */
  inRate: z.number(),
  outRate: z.number(),
  /** Messages that its ETL finishes each second, lately. Unlike `outRate`, a purge adds nothing. */
  workRate: z.number(),
  /** How long what it holds takes at that rate, if nothing is added. Null while it does not move. */
  drainSeconds: z.number().nullable(),
  /** How long its oldest waiting message has waited. Null if none waits, or if that is not known. */
  oldestSeconds: z.number().nullable(),
  /** Live processes known to serve it, and how many of them are waiting for work. */
  consumers: z.number(),
  idleConsumers: z.number(),
  paused: z.boolean(),
  /** It is no part of any load: its rows are not counted, and hold no load open. */
  excluded: z.boolean(),
  /** It is congested from when `waiting` reaches the high mark until it falls below the low one. */
  highWater: z.number().nullable(),
  lowWater: z.number().nullable(),
  maxLength: z.number().nullable(),
  bytes: z.number(),
  measuredAt: instant,
});
export type Queue = z.infer<typeof queue>;

export const QUEUE_RANGES = ['1m', '15m', '1h', '24h', '7d'] as const;
export type QueueRange = (typeof QUEUE_RANGES)[number];

/** Each point is the greatest depth seen in one step. A step that is absent was not measured. */
export const queueHistory = z.object({
  from: instant,
  to: instant,
  stepSeconds: z.number(),
  series: z.array(
    z.object({
      queue: z.string(),
      points: z.array(z.object({ at: instant, waiting: z.number(), inFlight: z.number() })),
    }),
  ),
});
export type QueueHistory = z.infer<typeof queueHistory>;

const read = { method: 'get', action: 'queue.read', role: 'viewer' } as const;

export const queueRoutes = {
  listQueues: route({
    ...read,
    path: '/queues',
    scope: { list: 'items', by: 'name' },
    summary: 'Every queue on the bus, as last measured',
    query: pageQuery,
    response: page(queue),
  }),
  getQueueHistory: route({
    ...read,
    path: '/queue-history',
    scope: { list: 'series', by: 'queue' },
    summary: 'Depth over time, of one queue or of all',
    query: z.object({ range: z.enum(QUEUE_RANGES).default('15m'), queue: queueName.optional() }),
    response: queueHistory,
  }),
};
