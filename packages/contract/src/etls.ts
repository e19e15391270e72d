import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { decimal, guid, instant, page, pageQuery } from './values.js';

export const etlState = z.enum(['busy', 'idle', 'timed-out', 'gone']);
export type EtlState = z.infer<typeof etlState>;

/** A process is the pair of `etlId` and `pid`. */
export const etlProcess = z.object({
  etlId: guid,
  pid: z.number().int(),
  /** Empty until the process sends a progress report. */
  name: z.string(),
  state: etlState,
  mediaId: guid.nullable(),
  mediaName: z.string().nullable(),
  stage: z.number().int(),
  queue: z.string().nullable(),
  host: z.string().nullable(),
  /** Built on the ETL kit, so Les can hand back what it holds. */
  kit: z.boolean(),
  /** The file or task in hand, when the process says. */
  subject: z.string().nullable(),
  /** Over all media. */
  sent: decimal,
  received: decimal,
  /** How Les found that it counts. Null while nothing speaks against running totals. */
  counts: z.enum(['total', 'delta', 'restart', 'from-new', 'lifetime', 'none']).nullable(),
  /** Its latest figures above zero, as it gave them, even if they are times. Null for the kit. */
  reported: z.object({ sent: decimal, received: decimal }).nullable(),
  /** Messages finished each second, lately. */
  rate: z.number(),
  lastHeardAt: instant,
  /** When it will be timed out if it stays silent. Null unless it is busy. */
  timesOutAt: instant.nullable(),
  timeoutMs: z.number(),
  /** Its latest changes of state, oldest first. */
  history: z.array(z.object({ at: instant, state: etlState })),
});
export type EtlProcess = z.infer<typeof etlProcess>;

/** An ETL that loads need, whether or not a process of it is running. */
export const registeredEtl = z.object({
  name: z.string(),
  queue: z.string(),
  stage: z.number().int(),
  mode: z.enum(['streaming', 'linear']),
  fileTypes: z.array(z.number().int()),
  routeId: z.number().int(),
  /** How many processes `les up` keeps running. Null if it does not run this ETL. */
  processes: z.number().nullable(),
});
export type RegisteredEtl = z.infer<typeof registeredEtl>;

export const etlRoutes = {
  listEtls: route({
    method: 'get',
    path: '/etls',
    summary: 'ETL processes',
    action: 'etl.read',
    scope: 'none',
    role: 'viewer',
    query: pageQuery.extend({ state: etlState.optional(), mediaId: guid.optional() }),
    response: page(etlProcess),
  }),
  listRegistry: route({
    method: 'get',
    path: '/registry',
    summary: 'The ETLs that a load needs',
    action: 'etl.read',
    scope: 'none',
    role: 'viewer',
    query: pageQuery,
    response: page(registeredEtl),
  }),
  unregisterEtl: route({
    method: 'delete',
    path: '/registry/:name',
    summary: 'Retire an ETL and its routes. Work that waits for it becomes dead letters.',
    action: 'etl.unregister',
    includes: ['queue.purge'],
    role: 'administrator',
    params: z.object({ name: z.string().regex(/^[^\0]{1,200}$/) }),
    /** Without these, every ETL of that name is retired. */
    query: z.object({
      queue: queueName.optional(),
      routeId: z.coerce.number<number>().int().min(0).optional(),
    }),
  }),
};
