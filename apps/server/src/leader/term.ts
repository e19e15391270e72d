import type { Sql } from '#bus';
import { evict, isUnfinished, step, type Input, type State } from '#monitor';
import type { Context, Feature, Step } from '../context.js';
import { QueueLog } from '../queues/queue-log.js';
import { startChores } from './chores.js';
import type { Duty } from './duty.js';
import { recordEffects } from './effects.js';
import { readHolds } from './intake.js';
import { holdLease, renewLease, type Lease } from './lease.js';
import { Lookout, type Activity } from './lookout.js';
import { recall, restoreState } from './restore.js';
import { saveOutcome } from './save.js';
import { publishTimeouts } from './site.js';

/** Other senders do not notify, so the status queue is polled. */
const POLL_MS = 50;
/** A step's own length counts toward the next poll, but the API and the feed need their turn too. */
const LEAST_PAUSE_MS = 25;
const RESTING_POLL_MS = 150;
const POLL_TIMEOUT_MS = 4000;
/** With nothing to read, time must still pass: timeouts fall due, and the lease needs renewing. */
const TICK_MS = { active: 200, idle: 1000, resting: 2000 };
const HOLDS_INTERVAL_MS = 150;

/** One unbroken spell as the leader. Any error ends it, since the state may be ahead of the store. */
export class Term {
  private readonly lookout: Lookout;
  private readonly queueLog: QueueLog;
  private steppedAt = -Infinity;
  private holdsReadAt = -Infinity;
  private behind = false;
  private depths = '';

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
    const { bus, pace } = this.context;
    const ended = new AbortController();
    pace.stir();
    startChores(this.context, this.features, ended.signal);
    try {
      while (!signal.aborted) {
        const began = performance.now();
        const activity = this.activity();
        const due = began - this.steppedAt >= TICK_MS[activity];
        if (
          due ||
          this.behind ||
          this.lookout.hasNews ||
          (await this.duty.anythingUnread(bus.db.within(POLL_TIMEOUT_MS)))
        ) {
          const taken = await bus.db.transaction((sql) => this.step(sql));
          onStep(taken);
          if (activity === 'active' || this.showsLife(taken)) pace.stir();
          evict(this.state);
        }
        this.lookout.look(this.state, activity);
        const pauseMs = Math.max(began + POLL_MS - performance.now(), LEAST_PAUSE_MS);
        if (!this.behind) await pace.pause(pauseMs, RESTING_POLL_MS, signal);
      }
    } finally {
      ended.abort();
      pace.stir();
    }
  }

  private activity(): Activity {
    for (const process of this.state.processes.values())
      if (process.state === 'busy') return 'active';
    for (const media of this.state.media.values()) if (isUnfinished(media)) return 'active';
    return this.context.pace.resting ? 'resting' : 'idle';
  }

  private showsLife({ input, outcome }: Step): boolean {
    const before = this.depths;
    if (input.survey)
      this.depths = JSON.stringify(input.survey.map((q) => [q.name, q.waiting, q.inFlight]));
    const heard = input.messages.length + input.notices.length + outcome.processes.size;
    return heard > 0 || this.depths !== before;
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
    if (rejected.length > 0) this.context.pace.stir();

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
    await renewLease(sql, state, {
      changed,
      forgotten: outcome.forgotten.length,
      resting: this.context.pace.resting,
    });
    return { input, outcome, state };
  }
}
