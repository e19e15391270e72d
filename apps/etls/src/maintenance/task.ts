import type { Bus, Sql } from '#bus';
import type { Job } from '#etl';
import type { MediaDirectory } from './media-directory.js';
import { type Figures, saveFigures, saveProgress, type StartedRun } from './run-store.js';

const PUBLISH_EVERY_MS = 500;

/** A plain reason that another try would not change. The run fails with it at once. */
export class TaskFailure extends Error {}

/** One task in hand: its job, and the run that shows how it is getting on. */
export class Task {
  readonly bus: Bus;
  /** What it has done so far, earlier tries included. */
  readonly figures: Figures;
  private latest: { detail: string; fraction?: number } | undefined;
  private publishing = false;
  private readonly timer = setInterval(() => void this.publish(), PUBLISH_EVERY_MS).unref();

  constructor(
    readonly job: Job,
    private readonly run: StartedRun,
    readonly directory: MediaDirectory,
  ) {
    this.bus = job.bus;
    this.figures = run.figures;
  }

  /** Shows progress, and throws if the message is no longer ours. */
  report(detail: string, fraction?: number): void {
    this.job.signal.throwIfAborted();
    this.job.progress({ subject: detail, fraction });
    this.latest = { detail, fraction };
  }

  add(figures: Figures): void {
    for (const [name, count] of Object.entries(figures)) {
      this.figures[name] = this.figure(name) + count;
    }
  }

  figure(name: string): number {
    return this.figures[name] ?? 0;
  }

  /** Makes a change in one short transaction, which is refused if the message is no longer ours. */
  async commit<T>(change: (sql: Sql) => Promise<T>): Promise<T> {
    let result!: T;
    this.job.write(async (sql) => {
      result = await change(sql);
      await saveFigures(sql, this.job.id, this.figures);
    });
    await this.job.waitFor(this.job.checkpoint());
    return result;
  }

  /** For one question that may be slow to answer. */
  ask<T>(question: (sql: Sql) => Promise<T>): Promise<T> {
    return this.job.waitFor(question(this.bus.db.within(10 * 60_000)));
  }

  close(): void {
    clearInterval(this.timer);
  }

  private async publish(): Promise<void> {
    const { latest } = this;
    if (!latest || this.publishing) return;
    this.latest = undefined;
    this.publishing = true;
    // The task's own next step meets the same fault.
    await saveProgress(this.bus.db, this.run, latest).catch(() => {});
    this.publishing = false;
  }
}
