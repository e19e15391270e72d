import { z } from 'zod';
import { route } from './route.js';
import { decimal, instant, page, pageQuery, text } from './values.js';

export const auditOutcome = z.enum(['done', 'refused', 'failed']);

export const auditEntry = z.object({
  id: decimal,
  at: instant,
  actor: z.string(),
  action: z.string(),
  /** What was acted on: the request's parameters and body, without secrets. */
  target: z.record(z.string(), z.unknown()),
  outcome: auditOutcome,
  /** Why it was refused, or failed. */
  detail: z.string().nullable(),
  address: z.string().nullable(),
});
export type AuditEntry = z.infer<typeof auditEntry>;

export const auditRoutes = {
  listAudit: route({
    method: 'get',
    path: '/audit',
    summary: 'Who did what, newest first',
    action: 'audit.read',
    role: 'administrator',
    query: pageQuery.extend({
      actor: text(200).optional(),
      action: text(200).optional(),
      outcome: auditOutcome.optional(),
    }),
    response: page(auditEntry),
  }),
};
