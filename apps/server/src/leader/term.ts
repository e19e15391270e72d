import type { Sql } from '#bus';
import { evict, isUnfinished, step, type Input, type State } from '#monitor';
import type { Context, Feature, Step } from '../context/index.js';
import { Auditor } from './auditor.js';
import { readHolds } from './intake.js';
import { holdLease, renewLease, type Lease } from './lease.js';
import type { LeaderMode } from './mode.js';
import { QueueWatcher, type Activity } from './queue-watcher.js';
import { restoreMentioned, restoreState } from './restore.js';
import { publishTimeouts } from './site.js';
import { StepWriter } from './step-writer.js';
import { startLeaderTasks } from './tasks.js';

/** Other senders do not notify, so the status queue is polled. */
const POLL_MS = 50;
/** A step's own length counts toward the next poll, but the API and the feed need their turn too. */
const LEAST_PAUSE_MS = 25;
/** Waking is most of what Les costs at rest, and with no browser open nobody waits for the first sign of life. */
const RESTING_POLL_MS = { watched: 150, unwatched: 450 };
const POLL_TIMEOUT_MS = 4000;
/** With nothing to read, time must still pass: timeouts fall due, and the lease needs renewing. */
const TICK_MS = { active: 200, idle: 1000, resting: 2000 };
const HOLDS_INTERVAL_MS = 150;

/** One unbroken spell as the leader. Any error ends it, since the state may be ahead of the store. */
export class Term {
  private readonly queueWatcher: QueueWatcher;
  private readonly auditor: Auditor;
  private readonly writer: StepWriter;
  private steppedAt = -Infinity;
  private holdsReadAt = -Infinity;
  private behind = false;
  private depths = '';

  private constructor(
    private readonly context: Context,
    private readonly features: Feature[],
    private readonly lease: Lease,
    private readonly mode: LeaderMode,
    private readonly state: State,
  ) {
    this.queueWatcher = new QueueWatcher(context, mode);
    this.auditor = new Auditor(context, lease.term);
    this.writer = new StepWriter(context, features, mode);
  }

  static async begin(
    context: Context,
    features: Feature[],
    lease: Lease,
    mode: LeaderMode,
  ): Promise<Term> {
    const { bus, settings } = context;
    const state = await bus.db.transaction(async (sql) => {
      await holdLease(sql, lease.term);
      await mode.begin(sql);
      await publishTimeouts(sql, settings);
      return { ...(await restoreState(sql, settings, lease)), site: await mode.readSite(sql) };
    });
    return new Term(context, features, lease, mode, state);
  }

  /** Leads until the signal aborts, calling `onStep` after each commit. */
  async run(signal: AbortSignal, onStep: (step: Step) => void): Promise<void> {
    const { bus, io, pace } = this.context;
    const ended = new AbortController();
    pace.markActive();
    startLeaderTasks(this.context, this.features, ended.signal);
    try {
      while (!signal.aborted) {
        const began = performance.now();
        const activity = this.activity();
        const due = began - this.steppedAt >= TICK_MS[activity];
        if (
          due ||
          this.behind ||
          this.queueWatcher.hasNews ||
          this.auditor.hasNews ||
          (await this.mode.anythingUnread(bus.db.within(POLL_TIMEOUT_MS)))
        ) {
          const taken = await bus.db.transaction((sql) => this.step(sql));
          onStep(taken);
          if (activity === 'active' || this.showsLife(taken)) pace.markActive();
          evict(this.state);
        }
        this.queueWatcher.look(this.state, activity);
        this.auditor.look(this.state);
        const pauseMs = Math.max(began + POLL_MS - performance.now(), LEAST_PAUSE_MS);
        const restingMs = RESTING_POLL_MS[io.sockets.sockets.size > 0 ? 'watched' : 'unwatched'];
        if (!this.behind) await pace.pause(pauseMs, restingMs, signal);
      }
    } finally {
      ended.abort();
      pace.markActive();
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
    const events = input.messages.length + input.notices.length + outcome.processes.size;
    return events > 0 || this.depths !== before;
  }

  /** Taking the rows, saving what they changed and sending what follows are one transaction. */
  private async step(sql: Sql): Promise<Step> {
    const { state } = this;
    const { now, version } = await holdLease(sql, this.lease.term);
    const { measures, ...findings } = this.queueWatcher.take();
    const audits = this.auditor.take();
    const { messages, rejected, notices, more, gap = false } = await this.mode.take(sql, state);
    this.behind = more;
    if (rejected.length > 0) this.context.pace.markActive();

    const input: Input = {
      now,
      resumed: gap || this.steppedAt === -Infinity,
      caughtUp: !this.behind,
      messages,
      notices,
      ...findings,
      audits,
      survey: measures?.filter(({ name }) => name !== this.context.bus.statusQueue),
    };
    this.steppedAt = performance.now();
    if (this.steppedAt - this.holdsReadAt >= HOLDS_INTERVAL_MS) {
      input.holds = await readHolds(sql);
      this.holdsReadAt = this.steppedAt;
    }
    input.workers = await restoreMentioned(sql, state, input);
    for (const feature of this.features)
      await feature.beforeStep?.(sql, { input, rejected, state });

    const outcome = step(state, input);
    const stamp = { version, inferred: this.context.options.observe ?? false };
    const taken = await this.writer.write(sql, { input, outcome, state }, stamp, measures);
    const changed = outcome.media.size + outcome.processes.size > 0;
    await renewLease(sql, state, {
      changed,
      forgotten: outcome.forgotten.length,
      resting: this.context.pace.resting,
    });
    return taken;
  }
}
