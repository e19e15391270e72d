import { z } from 'zod';
import { auditEntry } from './audit.js';
import { media } from './media.js';
import { route } from './route.js';
import { guid, instant } from './values.js';

/** A part that the caller may not read is null. Counts cover the whole period; lists stop at `limit`. */
export const summary = z.object({
  since: instant,
  until: instant,
  /** Loads whose latest pass ended in the period, the latest first. */
  complete: z.object({ count: z.number(), items: z.array(media) }),
  withErrors: z.object({ count: z.number(), items: z.array(media) }),
  /** Messages that were set aside in the period and still are, by queue. Takes `dead-letter.read`. */
  deadLetters: z
    .object({
      count: z.number(),
      items: z.array(z.object({ queue: z.string(), count: z.number() })),
    })
    .nullable(),
  /** Each time that a process timed out, the latest first. Takes `etl.read`. */
  timeouts: z
    .object({
      count: z.number(),
      items: z.array(
        z.object({
          at: instant,
          etl: z.string(),
          pid: z.number(),
          mediaId: guid.nullable(),
          mediaName: z.string().nullable(),
        }),
      ),
    })
    .nullable(),
  /** The audit log's entries that are `done`, less sign-ins, the latest first. Takes `audit.read`. */
  actions: z
    .object({
      count: z.number(),
      /** The busiest first. */
      people: z.array(z.object({ actor: z.string(), count: z.number() })),
      items: z.array(
        auditEntry
          .pick({ id: true, at: true, actor: true, action: true, target: true })
          .extend({ mediaId: guid.nullable(), mediaName: z.string().nullable() }),
      ),
    })
    .nullable(),
});
export type Summary = z.infer<typeof summary>;

export const summaryRoutes = {
  getSummary: route({
    method: 'get',
    path: '/summary',
    summary: 'What finished, failed, timed out and was done by whom since a time',
    action: 'media.read',
    scope: 'none',
    role: 'viewer',
    query: z.object({
      /** By default, 24 hours ago. */
      since: z.iso.datetime({ offset: true }).optional(),
      limit: z.coerce.number<number>().int().min(1).max(1000).default(20),
    }),
    response: summary,
  }),
};
