import { z } from 'zod';
import { route } from './route.js';
import { decimal, instant, page, pageQuery, text } from './values.js';

/** An action is recorded as `unfinished` before it is begun, and stays so if Les stops meanwhile. */
export const auditOutcome = z.enum(['done', 'refused', 'failed', 'unfinished']);

export const auditEntry = z.object({
  id: decimal,
  at: instant,
  actor: z.string(),
  /** `password`, `link`, `proxy`, `command line`, or `token` and its name. Null for Les itself, and for nobody. */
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

/** The number and hash of a link in the chain. */
export const auditHead = z
  .string()
  .trim()
  .regex(/^(0|[1-9]\d{0,17}):[\da-f]{64}$/, 'must be a head that an earlier check gave');

const count = z.number().int();

export const auditCheck = z.object({
  intact: z.boolean(),
  /** Keep it elsewhere, and give it to a later check. */
  head: z.string(),
  entries: count,
  faultCount: count,
  /** The first 1,000. */
  faults: z.array(z.object({ entryId: decimal.nullable(), text: z.string() })),
  /** Entries from before there was a chain. */
  adopted: count,
  /** Entries that a node of 0.1.0 has written since. */
  byOlderNodes: count,
  /** Entries that retention removed for their age, and from a flood of refusals. */
  tooOld: count,
  tooMany: count,
  /** Of those removed for their age: when the last was written, and how old the youngest was. */
  expired: z.object({ until: instant, leastAgeDays: count }).nullable(),
});
export type AuditCheck = z.infer<typeof auditCheck>;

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
  verifyAudit: route({
    method: 'get',
    path: '/audit/verify',
    summary: 'Whether any entry was changed, inserted or removed',
    action: 'audit.read',
    scope: 'none',
    role: 'administrator',
    query: z.object({ head: auditHead.optional() }),
    response: auditCheck,
  }),
};
