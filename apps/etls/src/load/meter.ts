import { lstatSync } from 'node:fs';
import type { Job } from '#etl';
import { reach } from './reach.js';
import type { Entry } from './walk.js';

/** Cataloguing an entry takes about as long as storing this many bytes. */
const ENTRY_WEIGHT = 64 * 1024;
const REPORT_EVERY_MS = 100;
const COUNT_FOR_MS = 40;

function sizeOf(entry: Entry): number {
  try {
    return entry.kind === 'file' ? reach(entry.location, (path) => lstatSync(path).size) : 0;
  } catch {
    // The load itself will report the file.
    return 0;
  }
}

/** Says how far a load has come. The tree is counted in slices, so loading need not wait for it. */
export class Meter {
  subject = '';
  private done = 0;
  private total = 0;
  private counted = false;
  private reportedAt = performance.now();

  constructor(
    private readonly job: Pick<Job, 'progress'>,
    private readonly count: Generator<Entry, void>,
  ) {}

  addEntry(): void {
    this.addBytes(ENTRY_WEIGHT);
  }

  addBytes(bytes: number): void {
    this.done += bytes;
    if (performance.now() - this.reportedAt < REPORT_EVERY_MS) return;
    for (const until = performance.now() + COUNT_FOR_MS; !this.counted;) {
      const next = this.count.next();
      if (next.done) this.counted = true;
      else this.total += ENTRY_WEIGHT + sizeOf(next.value);
      if (performance.now() > until) break;
    }
    const fraction = this.counted ? Math.min(1, this.done / this.total) : undefined;
    this.job.progress({ subject: this.subject, fraction });
    this.reportedAt = performance.now();
  }

  close(): void {
    this.count.return();
  }
}
