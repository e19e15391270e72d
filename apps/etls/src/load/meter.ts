import type { Job } from '#etl';

/** Cataloguing an entry takes about as long as storing this many bytes. */
const ENTRY_WEIGHT = 64 * 1024;
const REPORT_EVERY_MS = 100;

/** Says how far a load has come through what was listed. */
export class Meter {
  subject = '';
  private done = 0;
  private reportedAt = performance.now();

  constructor(
    private readonly job: Pick<Job, 'progress'>,
    private readonly listed: { entries: number; bytes: number },
  ) {}

  addEntry(): void {
    this.addBytes(ENTRY_WEIGHT);
  }

  addBytes(bytes: number): void {
    this.done += bytes;
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS) return;
    const total = this.listed.entries * ENTRY_WEIGHT + this.listed.bytes;
    this.job.progress({ subject: this.subject, fraction: Math.min(1, this.done / total) });
    this.reportedAt = performance.now();
  }
}
