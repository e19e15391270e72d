import { z } from 'zod';
import { severity } from './alerts.js';
import { route } from './route.js';
import { instant, page, pageQuery, text } from './values.js';

export const webhook = z.object({
  name: z.string(),
  /** Only the host: the rest of a chat hook's address is its secret. */
  host: z.string(),
  signed: z.boolean(),
  minSeverity: severity,
  /** Events in the outbox. */
  pending: z.number(),
  /** Why the last try failed, or null if it did not. */
  error: z.string().nullable(),
  deliveredAt: instant.nullable(),
});
export type Webhook = z.infer<typeof webhook>;

export const delivery = z.object({
  /** Its `webhook-id` header. */
  eventId: z.string(),
  text: z.string(),
  state: z.enum(['pending', 'delivered', 'failed']),
  tries: z.number(),
  error: z.string().nullable(),
  createdAt: instant,
});
export type Delivery = z.infer<typeof delivery>;

const byName = z.object({ name: text(64) });
const read = { method: 'get', action: 'webhook.read' } as const;

export const webhookRoutes = {
  listWebhooks: route({
    ...read,
    role: 'viewer',
    path: '/webhooks',
    scope: 'none',
    summary: "The webhooks in this node's settings, and how their deliveries stand",
    response: page(webhook),
  }),
  listDeliveries: route({
    ...read,
    role: 'operator',
    path: '/webhooks/:name/deliveries',
    includes: ['alert.read'],
    summary: 'What was sent to a webhook, or waits to be, newest first',
    params: byName,
    query: pageQuery,
    response: page(delivery),
  }),
  testWebhook: route({
    method: 'post',
    path: '/webhooks/:name/test',
    scope: 'none',
    summary: 'Send a test event now. If it arrives, whatever waits is tried again at once',
    action: 'webhook.test',
    role: 'administrator',
    params: byName,
    response: z.object({ error: z.string().nullable() }),
  }),
};
