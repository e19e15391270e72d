import type { Sql } from '#bus';
import { evict, isUnfinished, step, type Input, type State } from '#monitor';
import type { Context, Feature, Step } from '../context.js';
import { QueueLog } from '../queues/queue-log.js';
import { pause } from '../repeat.js';
import { startChores } from './chores.js';
import type { Duty } from './duty.js';
import { recordEffects } from './effects.js';
import { readHolds } from './intake.js';
import { holdLease, renewLease, type Lease } from './lease.js';
import { Lookout } from './lookout.js';
import { recall, restoreState } from './restore.js';
import { saveOutcome } from './save.js';
import { publishTimeouts } from './site.js';

/** Other senders do not notify, so the status queue is polled. */
const POLL_MS = 50;
const POLL_TIMEOUT_MS = 4000;
/** With nothing to read, time must still pass: timeouts fall due, and the lease needs renewing. */
const TICK_MS = 200;
const RESTING_TICK_MS = 1000;
const HOLDS_INTERVAL_MS = 150;

/** One unbroken spell as the leader. Any error ends it, since the state may be ahead of the store. */
export class Term {
  private readonly lookout: Lookout;
  private readonly queueLog: QueueLog;
  private steppedAt = -Infinity;
  private holdsReadAt = -Infinity;
  private behind = false;

  private constructor(
    private readonly context: Context,
    private readonly features: Feature[],
    private readonly lease: Lease,
    private readonly duty: Duty,
    private readonly state: State,
  ) {
    this.lookout = new Lookout(context, duty);
    this.queueLog = new QueueLog(context.bus);
  }

  static async begin(
    context: Context,
    features: Feature[],
    lease: Lease,
    duty: Duty,
  ): Promise<Term> {
    const { bus, settings } = context;
    const state = await bus.db.transaction(async (sql) => {
      await holdLease(sql, lease.term);
      await duty.begin(sql);
      await publishTimeouts(sql, settings);
      return { ...(await restoreState(sql, settings, lease)), site: await duty.readSite(sql) };
    });
    return new Term(context, features, lease, duty, state);
  }

  /** Leads until the signal aborts, calling `onStep` after each commit. */
  async run(signal: AbortSignal, onStep: (step: Step) => void): Promise<void> {
    const { bus } = this.context;
    const ended = new AbortController();
    startChores(this.context, this.features, ended.signal);
    try {
      while (!signal.aborted) {
        const active = this.isActive();
        const due = performance.now() - this.steppedAt >= (active ? TICK_MS : RESTING_TICK_MS);
        if (
          due ||
          this.behind ||
          this.lookout.hasNews ||
          (await this.duty.anythingUnread(bus.db.within(POLL_TIMEOUT_MS)))
        ) {
          onStep(await bus.db.transaction((sql) => this.step(sql)));
          evict(this.state);
        }
        this.lookout.look(this.state, active);
        if (!this.behind) await pause(POLL_MS, signal);
      }
    } finally {
      ended.abort();
    }
  }

  private isActive(): boolean {
    for (const process of this.state.processes.values()) if (process.state === 'busy') return true;
    for (const media of this.state.media.values()) if (isUnfinished(media)) return true;
    return false;
  }

  /** Taking the rows, saving what they changed and sending what follows are one transaction. */
  private async step(sql: Sql): Promise<Step> {
    const {
      state,
      context: { options },
    } = this;
    const { now, version } = await holdLease(sql, this.lease.term);
    const { measures, ...sightings } = this.lookout.take();
    const { messages, rejected, notices, more, gap = false } = await this.duty.take(sql, state);
    this.behind = more;

    const input: Input = {
      now,
      resumed: gap || this.steppedAt === -Infinity,
      caughtUp: !this.behind,
      messages,
      notices,
      ...sightings,
      survey: measures?.filter(({ name }) => name !== this.context.bus.statusQueue),
    };
    this.steppedAt = performance.now();
    if (this.steppedAt - this.holdsReadAt >= HOLDS_INTERVAL_MS) {
      input.holds = await readHolds(sql);
      this.holdsReadAt = this.steppedAt;
    }
    input.workers = await recall(sql, state, input);
    for (const feature of this.features)
      await feature.beforeStep?.(sql, { input, rejected, state });

    const outcome = step(state, input);
    await saveOutcome(sql, state, outcome, { version, inferred: options.observe ?? false });
    await recordEffects(sql, outcome.effects);
    await this.duty.perform(sql, outcome.effects);
    if (measures) await this.queueLog.save(sql, measures, state);
    for (const feature of this.features) await feature.duringStep?.(sql, { input, outcome, state });
    const changed = outcome.media.size + outcome.processes.size > 0;
    await renewLease(sql, state, { changed, forgotten: outcome.forgotten.length });
    return { input, outcome, state };
  }
}
