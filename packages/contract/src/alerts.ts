import { z } from 'zod';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery, text } from './values.js';

export const alertKind = z.enum([
  'etl-timed-out',
  'load-stalled',
  'dead-letters',
  'queue-congested',
  'queue-unreadable',
  'depot-space-low',
  'no-leader',
  'database-unreachable',
  'load-finished',
  'load-errors',
]);
export type AlertKind = z.infer<typeof alertKind>;

/** From the least grave to the most. */
export const severity = z.enum(['info', 'warning', 'critical']);
export type Severity = z.infer<typeof severity>;

export const alert = z.object({
  id: guid,
  kind: alertKind,
  /** Tells it from others of its kind: an ETL's name, a queue's, a cause of stalling, a media's id. */
  subject: z.string(),
  severity,
  /** One plain sentence. */
  title: z.string(),
  detail: z.string(),
  /** How many processes, loads or dead letters it stands for. */
  count: z.number(),
  queue: z.string().nullable(),
  /** Set when it is about just one media. */
  mediaId: guid.nullable(),
  raisedAt: instant,
  /** Null while it is open. `load-finished` is never open, and `load-errors` until it is acknowledged. */
  clearedAt: instant.nullable(),
  acknowledgedAt: instant.nullable(),
  acknowledgedBy: z.string().nullable(),
  silencedUntil: instant.nullable(),
});
export type Alert = z.infer<typeof alert>;

export const silence = z.object({
  id: guid,
  /** Null for every kind. */
  kind: alertKind.nullable(),
  /** Null for every subject. */
  subject: z.string().nullable(),
  reason: z.string().nullable(),
  createdBy: z.string(),
  until: instant,
});
export type Silence = z.infer<typeof silence>;

const read = { method: 'get', action: 'alert.read', role: 'viewer' } as const;
const hush = { action: 'alert.silence', role: 'operator' } as const;

export const alertRoutes = {
  listAlerts: route({
    ...read,
    path: '/alerts',
    scope: { list: 'items', by: 'queue' },
    summary:
      'Alerts and notices, newest first. While this node has raised database-unreachable, ' +
      'that is the only open alert that it can list',
    query: pageQuery.extend({
      state: z.enum(['open', 'cleared']).optional(),
      kind: alertKind.optional(),
    }),
    response: page(alert),
  }),
  acknowledgeAlert: route({
    method: 'post',
    path: '/alerts/:id/acknowledge',
    summary: 'Say that someone is seeing to an open alert; 409 once it has cleared',
    action: 'alert.acknowledge',
    role: 'operator',
    params: byId,
    response: alert,
  }),
  acknowledgeAlerts: route({
    method: 'post',
    path: '/alerts/acknowledge',
    summary: 'Acknowledge those of these alerts that are open and not yet acknowledged',
    action: 'alert.acknowledge',
    role: 'operator',
    body: z.strictObject({ ids: z.array(guid).min(1).max(1000) }),
    response: z.object({ count: z.number() }),
  }),
  listSilences: route({
    ...read,
    path: '/alerts/silences',
    summary: 'The silences in force',
    response: page(silence),
  }),
  createSilence: route({
    ...hush,
    method: 'post',
    path: '/alerts/silences',
    summary: 'Silence every alert, one kind, or one subject, for up to 30 days',
    body: z.strictObject({
      kind: alertKind.optional(),
      subject: text(200).optional(),
      seconds: z
        .number()
        .positive()
        .max(30 * 86_400, 'must be at most 30 days'),
      reason: text(500).optional(),
    }),
    response: silence,
    status: 201,
  }),
  endSilence: route({
    ...hush,
    method: 'delete',
    path: '/alerts/silences/:id',
    summary: 'End a silence now',
    params: byId,
  }),
};
