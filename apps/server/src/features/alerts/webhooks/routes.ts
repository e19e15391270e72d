import { randomUUID } from 'node:crypto';
import { routes } from '#contract';
import type { Context, Endpoint, WebhookSetting } from '../../../context/index.js';
import { endpoint, found } from '../../../http/index.js';
import { onlyPage } from '../../../store/index.js';
import { chatText } from './event.js';
import { makeDue } from './outbox.js';
import { post } from './post.js';
import { describeWebhooks, listDeliveries } from './store.js';

export function webhookRoutes({ bus: { db }, node, options }: Context): Endpoint[] {
  const all = options.webhooks ?? [];
  const named = (name: string): WebhookSetting =>
    found(
      all.find((webhook) => webhook.name === name),
      `webhook ${name} in this node's settings`,
    );
  async function test(webhook: WebhookSetting, by: string): Promise<{ error: string | null }> {
    const text = chatText(`A test from Les on ${node.name}, asked for by ${by}.`);
    const body = JSON.stringify({ text, type: 'test', timestamp: new Date().toISOString() });
    const failure = await post(webhook, { id: `${randomUUID()}_test`, body }, node.publicUrl);
    if (!failure) await makeDue(db, webhook.name);
    return { error: failure?.error ?? null };
  }

  return [
    endpoint(routes.listWebhooks, async () => onlyPage(await describeWebhooks(db, all))),
    endpoint(routes.listDeliveries, async ({ params, query }) =>
      listDeliveries(db, named(params.name).name, query),
    ),
    endpoint(routes.testWebhook, async ({ params, actor }) => test(named(params.name), actor.name)),
  ];
}
