import { randomUUID } from 'node:crypto';
import { describeError } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { found } from '../http/problem.js';
import { repeat } from '../repeat.js';
import { chatText, type WebhookSetting } from './event.js';
import { makeDue, pruneOutbox, recordTry, registerWebhooks, takeDue } from './outbox.js';
import { post } from './post.js';
import { WEBHOOK_MIGRATIONS } from './schema.js';
import { describeWebhooks, listDeliveries } from './store.js';

const POLL_MS = 250;
const REGISTER_EVERY_MS = 60_000;

/** Every node delivers, so that the news that none leads gets out too. */
export function webhooks({ bus: { db }, log, node, options, pace }: Context): Feature {
  const all = options.webhooks ?? [];
  const named = (name: string): WebhookSetting =>
    found(
      all.find((webhook) => webhook.name === name),
      `webhook ${name} in this node's settings`,
    );
  const onError = (error: unknown): void =>
    log.debug({ reason: describeError(error) }, 'Could not use the outbox');

  async function deliverDue(webhook: WebhookSetting, signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const due = await takeDue(db, webhook.name);
      if (!due) return;
      const failure = await post(webhook, due, signal);
      await recordTry(db, due, failure);
      if (failure && due.tries === 1 && !signal.aborted)
        log.warn({ webhook: webhook.name, reason: failure.error }, 'A webhook failed');
    }
  }

  async function test(webhook: WebhookSetting, by: string): Promise<{ error: string | null }> {
    const text = chatText(`A test from Les on ${node.name}, asked for by ${by}.`);
    const body = JSON.stringify({ text, type: 'test', timestamp: new Date().toISOString() });
    const failure = await post(webhook, { id: `${randomUUID()}_test`, body });
    if (!failure) await makeDue(db, webhook.name);
    return { error: failure?.error ?? null };
  }

  return {
    name: 'webhooks',
    migrations: WEBHOOK_MIGRATIONS,
    endpoints: [
      endpoint(routes.listWebhooks, async () => ({
        items: await describeWebhooks(db, all),
        next: null,
      })),
      endpoint(routes.listDeliveries, async ({ params, query }) =>
        listDeliveries(db, named(params.name).name, query),
      ),
      endpoint(routes.testWebhook, async ({ params, actor }) =>
        test(named(params.name), actor.name),
      ),
    ],
    topics: { webhooks: (sql) => describeWebhooks(sql, all) },
    chores: [{ everyMs: 600_000, run: () => pruneOutbox(db, all) }],
    async run(signal) {
      await Promise.all([
        repeat(REGISTER_EVERY_MS, signal, () => registerWebhooks(db, all), onError),
        ...all.map((webhook) =>
          pace.repeat([POLL_MS, 2500], signal, () => deliverDue(webhook, signal), onError),
        ),
      ]);
    },
  };
}
