import { pause } from '#base';
import type { WebhookSetting } from '../../../context/index.js';
import { wants, type WebhookEvent } from './event.js';
import { backOff, post } from './post.js';

/** Delivers one event from memory, with retries, for when the outbox cannot be reached. */
export class DirectDelivery {
  private readonly stopping = new AbortController();
  private readonly reached: Promise<string[][]>;

  constructor(
    webhooks: WebhookSetting[],
    readonly event: WebhookEvent,
    private readonly publicUrl: string,
  ) {
    const wanting = webhooks.filter((webhook) => wants(webhook, event));
    this.reached = Promise.all(wanting.map((webhook) => this.deliver(webhook)));
  }

  /** Lets a try that is under way end. Gives the names of the webhooks that have the event. */
  async stop(): Promise<string[]> {
    this.stopping.abort();
    return (await this.reached).flat();
  }

  private async deliver(webhook: WebhookSetting): Promise<string[]> {
    const { signal } = this.stopping;
    const sending = { id: this.event.id, body: JSON.stringify(this.event.body) };
    for (let tries = 1; !signal.aborted; tries++) {
      const failure = await post(webhook, sending, this.publicUrl);
      if (!failure) return [webhook.name];
      await pause(backOff(tries, failure), signal);
    }
    return [];
  }
}
