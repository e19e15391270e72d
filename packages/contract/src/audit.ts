import { z } from 'zod';
import { route } from './route.js';
import { decimal, instant, page, pageQuery, text } from './values.js';

/** An action is recorded as `unfinished` before it is begun, and stays so if Les stops meanwhile. */
export const auditOutcome = z.enum(['done', 'refused', 'failed', 'unfinished']);

export const auditEntry = z.object({
  id: decimal,
  at: instant,
  actor: z.string(),
  /** `password`, or `token` and the token's name. Null for Les itself, and for nobody. */
  via: z.string().nullable(),
  action: z.string(),
  /** What was acted on: the request's parameters and body, without secrets. */
  target: z.record(z.string(), z.unknown()),
  outcome: auditOutcome,
  /** Why it was refused, or failed. */
  detail: z.string().nullable(),
  address: z.string().nullable(),
  /** The same refusal within one minute is counted, and not listed again. */
  times: z.number().int(),
});
export type AuditEntry = z.infer<typeof auditEntry>;

export const auditRoutes = {
  listAudit: route({
    method: 'get',
    path: '/audit',
    summary: 'Who did what, newest first',
    action: 'audit.read',
    scope: 'none',
    role: 'administrator',
    query: pageQuery.extend({
      actor: text(200).optional(),
      /** An action, or the start of one. */
      action: text(200).optional(),
      /** Part of the actor, action, target, detail or address, in any case. */
      search: text(200).optional(),
      since: z.iso.datetime({ offset: true }).optional(),
      until: z.iso.datetime({ offset: true }).optional(),
      outcome: auditOutcome.optional(),
    }),
    response: page(auditEntry),
  }),
};
