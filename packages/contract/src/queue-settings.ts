import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { page, text } from './values.js';

const amount = z
  .number()
  .int()
  .min(1)
  .max(2 ** 31 - 1);

/** Null switches a setting off. */
export const queueSettings = z.strictObject({
  maxLength: amount.nullable(),
  whenFull: z.enum(['wait', 'refuse']),
  tries: amount.max(1000),
  /** The wait after a handler's first throw. Each later one is four times as long. */
  retryAfterMs: amount.max(86_400_000).nullable(),
  expireAfterMs: z
    .number()
    .int()
    .min(100)
    .max(3650 * 86_400_000)
    .nullable(),
  highWater: amount.nullable(),
  lowWater: amount.nullable(),
  prefetch: amount.nullable(),
});
export type QueueSettings = z.infer<typeof queueSettings>;

const someSettings = queueSettings.partial();

export const settingsRule = z.object({ pattern: z.string(), settings: someSettings });
export type SettingsRule = z.infer<typeof settingsRule>;

export const effectiveSettings = z.object({
  settings: queueSettings,
  /** The rules that match the queue, strongest first. */
  rules: z.array(settingsRule),
});
export type EffectiveSettings = z.infer<typeof effectiveSettings>;

const read = { method: 'get', action: 'queue.read', role: 'viewer' } as const;
const change = {
  path: '/queue-settings/:pattern',
  action: 'queue.configure',
  // Expiry and a maximum length both take messages away.
  includes: ['queue.purge'],
  role: 'administrator',
  params: z.object({ pattern: text(63).min(1) }),
} as const;

export const queueSettingsRoutes = {
  listQueueSettings: route({
    ...read,
    path: '/queue-settings',
    scope: { list: 'items', by: 'pattern' },
    summary: 'The settings that have been made, by name or wildcard',
    response: page(settingsRule),
  }),
  getQueueSettings: route({
    ...read,
    path: '/queues/:queue/settings',
    summary: 'The settings in force for a queue of this name',
    params: z.object({ queue: queueName }),
    response: effectiveSettings,
  }),
  replaceQueueSettings: route({
    ...change,
    method: 'put',
    summary: 'Replace the settings of a name or wildcard',
    body: someSettings,
    response: settingsRule,
  }),
  changeQueueSettings: route({
    ...change,
    method: 'patch',
    summary: 'Change some settings of a name or wildcard',
    body: someSettings,
    response: settingsRule,
  }),
  removeQueueSettings: route({
    ...change,
    method: 'delete',
    summary: 'Remove the settings of a name or wildcard',
  }),
};
