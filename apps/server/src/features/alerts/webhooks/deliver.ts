import { repeat } from '#base';
import { debugFailure, type Context, type WebhookSetting } from '../../../context/index.js';
import { recordTry, registerWebhooks, takeDue } from './outbox.js';
import { post } from './post.js';

const POLL_MS = 250;
const REGISTER_EVERY_MS = 60_000;

/** Every node delivers, so that the news that none leads gets out too. */
export async function deliverWebhooks(
  { bus: { db }, log, node, options, pace }: Context,
  signal: AbortSignal,
): Promise<void> {
  const all = options.webhooks ?? [];
  const onError = debugFailure(log, 'Could not use the outbox');

  async function deliverDue(webhook: WebhookSetting): Promise<void> {
    while (!signal.aborted) {
      const due = await takeDue(db, webhook.name);
      if (!due) return;
      const failure = await post(webhook, due, node.publicUrl, signal);
      await recordTry(db, due, failure);
      if (failure && due.tries === 1 && !signal.aborted)
        log.warn({ webhook: webhook.name, reason: failure.error }, 'A webhook failed');
    }
  }

  await Promise.all([
    repeat(REGISTER_EVERY_MS, signal, () => registerWebhooks(db, all), onError),
    ...all.map((webhook) =>
      pace.repeat([POLL_MS, 2500], signal, () => deliverDue(webhook), onError),
    ),
  ]);
}
