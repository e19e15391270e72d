import { listTaps, takeTapped, type Sql } from '#bus';
import type { ComingStep, Context, Step } from '../../context/index.js';
import { anythingTapped } from '../../leader/intake.js';
import { StepCapture } from './step-capture.js';
import { appendToFeed, isWatched, takeAudience, type FeedEntry } from './store/feed.js';
import { decisionsOf } from './store/recording-format.js';

/** Senders who roll back use up room in a tap and leave no row to show it. */
const FREE_ROOM_MS = 2000;
const BATCHES_PER_RUN = 20;

/** The leader's side of the feed. */
export class Publisher {
  private readonly capture: StepCapture;
  private entry: FeedEntry | null = null;
  private drainedAt = -Infinity;

  constructor(private readonly context: Context) {
    this.capture = new StepCapture(context);
  }

  /** The audience is read after the messages were taken, so whoever came before a message gets it. */
  async beforeStep(sql: Sql, coming: ComingStep): Promise<void> {
    const { codec, statusQueue: queue } = this.context.bus;
    const { input, rejected } = coming;
    const audience = await takeAudience(sql);
    if (audience.watching) this.context.pace.markActive();
    const step = this.capture.of(coming, audience);
    this.entry = null;
    if (!step && (!audience.watching || input.messages.length + rejected.length === 0)) return;
    const at = input.now;
    const messages = input.messages.map(({ message, order }) => ({
      message: codec.toJson(message),
      order,
    }));
    const rows = rejected.map(({ row, reason }) => ({ queue, at, row, problem: reason }));
    this.entry = { rows, heard: { at, messages }, step };
  }

  async duringStep(sql: Sql, { outcome, state }: Step): Promise<void> {
    const { entry } = this;
    this.entry = null;
    if (entry?.step) entry.step.decided = decisionsOf(outcome.effects);
    if (entry?.step) this.capture.know(state);
    if (entry) await appendToFeed(sql, entry);
  }

  /** Empties the taps, whether or not anyone watches. Status messages reach the feed through steps. */
  async drainTaps(): Promise<void> {
    const { bus, options, pace } = this.context;
    const due = performance.now() - this.drainedAt >= FREE_ROOM_MS;
    if (!due && !(await anythingTapped(bus.db))) return;
    this.drainedAt = performance.now();
    const taps = await listTaps(bus, bus.db);
    const except = options.observe ? bus.statusQueue : null;
    for (let batches = 0, more = true; more && batches < BATCHES_PER_RUN; batches++) {
      more = await bus.db.transaction(async (sql) => {
        const taken = await takeTapped(sql, taps, { except });
        if (taken.rows.length > 0) pace.markActive();
        const rows = taken.rows
          .filter(({ queue }) => queue !== bus.statusQueue)
          .map(({ queue, at, row }) => ({ queue, at, row }));
        if (rows.length > 0 && (await isWatched(sql))) await appendToFeed(sql, { rows });
        return taken.more;
      });
    }
  }
}
