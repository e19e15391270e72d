import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { page, pageQuery, text } from './values.js';

/** How an ETL gets more processes: from Les itself, from a command, or in a way that Les does not know. */
export const etlProcesses = z.object({
  name: z.string(),
  queue: z.string(),
  /** How many `les up` keeps running. Null if it does not run this ETL. */
  count: z.number().nullable(),
  /** The greatest count that would be accepted now. */
  most: z.number().nullable(),
  /** Starts one more, under `les serve`. It holds no password. */
  command: z.string().nullable(),
});
export type EtlProcesses = z.infer<typeof etlProcesses>;

export const etlBacklog = z.object({
  name: z.string(),
  queue: z.string(),
  /** Messages in its queue, waiting or in flight. */
  backlog: z.number(),
  /** The backlog comes from a sample. */
  estimated: z.boolean(),
  /** Messages finished each second, lately. */
  rate: z.number(),
  /** How long the backlog takes at that rate, if nothing is added. Null while it does not move. */
  drainSeconds: z.number().nullable(),
});
export type EtlBacklog = z.infer<typeof etlBacklog>;

const ofOneEtl = {
  path: '/registry/:name/processes',
  role: 'operator',
  params: z.object({ name: text(200).min(1) }),
  /** Needed only if ETLs on several queues have that name. */
  query: z.object({ queue: queueName.optional() }),
  response: etlProcesses,
} as const;

export const processRoutes = {
  getProcesses: route({
    ...ofOneEtl,
    method: 'get',
    summary: 'How many processes of an ETL Les runs, or the command that starts one',
    action: 'etl.show-start',
    query: ofOneEtl.query.extend({
      /** The path of its module, which Les cannot know. It only goes into the command. */
      module: z
        .string()
        .regex(/^\P{Cc}{1,4096}$/u, 'must be a path without control characters')
        .optional(),
    }),
  }),
  setProcesses: route({
    ...ofOneEtl,
    method: 'put',
    summary: 'Set how many processes of an ETL "les up" runs; 409 with the reason if it cannot',
    action: 'etl.set-processes',
    body: z.strictObject({ count: z.number().int().min(0) }),
  }),
  listBacklogs: route({
    method: 'get',
    path: '/backlogs',
    summary: 'The backlog, rate and time to drain of each registered ETL',
    action: 'queue.read',
    scope: { list: 'items', by: 'queue' },
    role: 'viewer',
    query: pageQuery,
    response: page(etlBacklog),
  }),
};
