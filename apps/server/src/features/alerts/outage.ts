import { randomUUID } from 'node:crypto';
import type { Alert } from '#contract';
import type { Context } from '../../context/index.js';
import { databaseUnreachable } from './causes.js';
import { eventOf, logChange } from './events.js';
import { noteSentRaising } from './store/flaps.js';
import { saveOutage, type Health } from './store/health.js';
import { DirectDelivery } from './webhooks/direct.js';
import { addToOutbox, takeTurn } from './webhooks/outbox.js';

/** The alert that cannot be stored: it lives in this node's memory until the database is back. */
export class Outage {
  readonly alert: Alert;
  private delivery: DirectDelivery | undefined;
  /** The webhooks have not heard that the previous outage ended, so a short one is no news. */
  private readonly heldUntil: number | undefined;

  constructor(
    private readonly context: Context,
    last: Health | undefined,
    now: number,
    reason: string,
  ) {
    this.heldUntil = last?.outageSteadyMs ? now + last.outageSteadyMs : undefined;
    this.alert = {
      ...databaseUnreachable(context.node.name, reason),
      id: last?.outageId ?? randomUUID(),
      count: 1,
      queue: null,
      mediaId: null,
      raisedAt: new Date(now).toISOString(),
      clearedAt: null,
      acknowledgedAt: null,
      acknowledgedBy: null,
      silencedUntil: last?.outageSilencedUntil ?? null,
    };
  }

  /** Starts to tell the webhooks, unless it has already or a silence is still in force. */
  announce(now: number): void {
    const { alert, context } = this;
    if (this.delivery || (alert.silencedUntil && Date.parse(alert.silencedUntil) > now)) return;
    alert.silencedUntil = null;
    if (this.heldUntil && now < this.heldUntil) return;
    logChange(context.log, 'raised', alert);
    const event = eventOf('raised', alert, alert.raisedAt);
    this.delivery = new DirectDelivery(
      context.options.webhooks ?? [],
      event,
      context.node.publicUrl,
    );
  }

  /** Stores it as cleared, and leaves to the outbox whatever could not be delivered. */
  async end(): Promise<void> {
    const { alert, context, delivery } = this;
    const reached = await delivery?.stop();
    await context.bus.db.transaction(async (sql) => {
      if (!delivery) return saveOutage(sql, alert, this.heldUntil ? 'nothing' : 'all');
      const webhooks = context.options.webhooks ?? [];
      await takeTurn(sql);
      await saveOutage(sql, alert, 'raised');
      await addToOutbox(sql, webhooks, await noteSentRaising(sql, delivery.event));
      await addToOutbox(sql, webhooks, [delivery.event], reached);
    });
  }

  async abandon(): Promise<void> {
    await this.delivery?.stop();
  }
}
