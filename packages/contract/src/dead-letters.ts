import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery, text } from './values.js';

export const deadLetter = z.object({
  id: guid,
  queue: z.string(),
  reason: z.string(),
  mediaId: guid.nullable(),
  mediaName: z.string().nullable(),
  fileId: guid,
  /** The file's path, when it is known. Cut to 500 characters. */
  subject: z.string().nullable(),
  etl: z.string().nullable(),
  tries: z.number().int(),
  createdAt: instant,
});
export type DeadLetter = z.infer<typeof deadLetter>;

export const deadLetterDetail = deadLetter.extend({
  /** The 17 columns as they were, long values included. */
  row: z.record(z.string(), z.unknown()),
  /** Each failed try, oldest first. Empty if it was never tried, or was set aside by 0.1.0. */
  errors: z.array(
    z.object({
      try: z.number().int(),
      at: instant,
      message: z.string(),
      /** Null if nothing was thrown, as when the process died. */
      stack: z.string().nullable(),
    }),
  ),
});
export type DeadLetterDetail = z.infer<typeof deadLetterDetail>;

export const deadLetterCause = z.object({
  queue: z.string(),
  /** The reason with its figures and paths left out, so that like failures fall together. */
  cause: z.string(),
  count: z.number(),
  lastAt: instant,
});
export type DeadLetterCause = z.infer<typeof deadLetterCause>;

const filter = {
  queue: queueName.optional(),
  cause: text(500).optional(),
  mediaId: guid.optional(),
};

const selection = z
  .strictObject({ ...filter, ids: z.array(guid).min(1).max(1000).optional() })
  .refine(
    (chosen) => Object.values(chosen).some((value) => value !== undefined),
    'name the dead letters by ids, queue, cause or mediaId',
  );

const read = { method: 'get', action: 'dead-letter.read', role: 'viewer' } as const;
const retry = { method: 'post', action: 'dead-letter.retry', role: 'operator' } as const;
const discard = {
  action: 'dead-letter.discard',
  includes: ['queue.purge'],
  role: 'operator',
} as const;
const count = z.object({ count: z.number() });

export const deadLetterRoutes = {
  listDeadLetters: route({
    ...read,
    path: '/dead-letters',
    scope: { list: 'items', by: 'queue' },
    summary: 'Messages that were set aside, newest first',
    query: pageQuery.extend(filter),
    response: page(deadLetter),
  }),
  listDeadLetterCauses: route({
    ...read,
    path: '/dead-letter-causes',
    scope: { list: 'items', by: 'queue' },
    summary: 'The 200 commonest causes of dead letters',
    response: page(deadLetterCause),
  }),
  getDeadLetter: route({
    ...read,
    path: '/dead-letters/:id',
    summary: 'One dead letter, with its row',
    params: byId,
    response: deadLetterDetail,
  }),
  retryDeadLetters: route({
    ...retry,
    path: '/dead-letters/retry',
    summary: 'Put the chosen dead letters back on their queues',
    body: selection,
    response: count,
  }),
  discardDeadLetters: route({
    ...discard,
    method: 'post',
    path: '/dead-letters/discard',
    summary: 'Drop the chosen dead letters, recording each as a loss of its media',
    body: selection,
    response: count,
  }),
  retryDeadLetter: route({
    ...retry,
    path: '/dead-letters/:id/retry',
    summary: 'Put one dead letter back on its queue',
    params: byId,
    response: count,
  }),
  discardDeadLetter: route({
    ...discard,
    method: 'delete',
    path: '/dead-letters/:id',
    summary: 'Drop one dead letter, recording it as a loss of its media',
    params: byId,
    response: count,
  }),
};
