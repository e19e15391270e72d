import { describeError, isOutage } from '#bus';
import { debugFailure, type Context } from '../../context/index.js';
import { announce } from './announce.js';
import { NO_LEADER } from './causes.js';
import { Outage } from './outage.js';
import { raise } from './store/alerts.js';
import { clearNoLeaderIfLed, readHealth, type Health } from './store/health.js';

const LOOK_EVERY_MS = 500;
const RESTING_LOOK_EVERY_MS = 2500;
const ANSWER_WITHIN_MS = 4000;
const DEFAULT_ALERT_AFTER_MS = 30_000;
/** The leader speaks for all. The others wait this many times as long, in case it died too. */
const FOLLOWERS_PATIENCE = 4;

/**
 * Every node's watch for the two faults that the leader cannot report. It counts only time that it
 * has itself spent watching, so a Les that starts after a long rest raises nothing.
 */
export class HealthCheck {
  private readonly alertAfterMs: number;
  private last: Health | undefined;
  private readAt = 0;
  private unledSince = 0;
  private failingSince: number | undefined;
  private outage: Outage | undefined;

  constructor(private readonly context: Context) {
    this.alertAfterMs = context.options.alertAfterMs ?? DEFAULT_ALERT_AFTER_MS;
  }

  async run(signal: AbortSignal): Promise<void> {
    await this.context.pace.repeat(
      [LOOK_EVERY_MS, RESTING_LOOK_EVERY_MS],
      signal,
      () => this.look(),
      debugFailure(this.context.log, 'Could not see to the alerts'),
    );
    await this.outage?.abandon();
  }

  private async look(): Promise<void> {
    const { bus, node } = this.context;
    if (!node.prepared) return this.noAnswer(node.databaseError ?? 'it is not ready');
    let seen: Health;
    try {
      seen = await readHealth(bus.db.within(ANSWER_WITHIN_MS));
    } catch (error) {
      if (!isOutage(error)) throw error;
      return this.noAnswer(describeError(error));
    }

    this.readAt = performance.now();
    const led = seen.steppedAt !== this.last?.steppedAt;
    if (led || this.failingSince !== undefined) this.unledSince = this.readAt;
    this.failingSince = undefined;
    this.last = seen;
    await this.outage?.end();
    this.outage = node.outage = undefined;

    if (seen.noLeaderIsOpen) await clearNoLeaderIfLed(bus.db);
    else if (this.readAt - this.unledSince >= this.alertAfterMs) await raise(bus.db, [NO_LEADER]);
    if (seen.anythingUnannounced) await announce(this.context);
  }

  private noAnswer(reason: string): void {
    const { last, context } = this;
    const moment = performance.now();
    this.failingSince ??= moment;
    const speaksFirst = !last || last.leader === context.node.name;
    const patience = this.alertAfterMs * (speaksFirst ? 1 : FOLLOWERS_PATIENCE);
    if (moment - this.failingSince < patience) return;
    // The database's clock, run on from when it was last read.
    const now = last ? Date.parse(last.now) + moment - this.readAt : Date.now();
    this.outage ??= new Outage(context, last, now, reason);
    this.outage.announce(now);
    context.node.outage = this.outage.alert;
  }
}
