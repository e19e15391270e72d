import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import { readRange } from '../common/read-range.js';

const WINDOW_BYTES = 256 * 1024;
/** Well below a window, so that a search from a new place seldom needs a new one. */
const SEARCH_BYTES = 16 * 1024;
/** A zip is read in two places by turns: its directory and its entries. */
const WINDOWS = 3;

/**
 * An archive's own bytes. The libraries pass on a failure to read them just as they report
 * corruption, so it is remembered here: the one is worth another try, and the other is not.
 */
export class ArchiveBytes {
  readonly size: number;
  private failure?: Error;
  private windows: { start: number; bytes: Buffer }[] = [];

  constructor(private readonly job: Job<FileMessage>) {
    this.size = job.message.contents?.length ?? Number(job.message.length);
  }

  async read(start: number, length: number): Promise<Buffer> {
    const end = Math.min(start + length, this.size);
    if (start >= end) return Buffer.alloc(0);
    const window = this.windows.find(
      (w) => w.start <= start && end <= w.start + w.bytes.length,
    ) ?? {
      start,
      bytes: await readRange(this.job, start, Math.max(end, start + WINDOW_BYTES)).catch(
        (error: Error) => Promise.reject((this.failure = error)),
      ),
    };
    this.windows = [window, ...this.windows.filter((w) => w !== window)].slice(0, WINDOWS);
    return window.bytes.subarray(start - window.start, end - window.start);
  }

  async *chunks(start = 0, length = this.size): AsyncGenerator<Buffer> {
    const end = Math.min(start + length, this.size);
    for (let at = start; at < end; at += WINDOW_BYTES) {
      yield await this.read(at, Math.min(WINDOW_BYTES, end - at));
    }
  }

  /** Where `mark` starts, from `start` and before `end`. */
  async *find(mark: string, start: number, end: number): AsyncGenerator<number> {
    for (let at = start; at < end; at += SEARCH_BYTES) {
      const bytes = await this.read(at, Math.min(SEARCH_BYTES, end - at) + mark.length - 1);
      let found = -1;
      while ((found = bytes.indexOf(mark, found + 1, 'latin1')) >= 0) yield at + found;
    }
  }

  /** Where the first byte that is not zero lies, from `start` on. */
  async skipZeros(start: number): Promise<number> {
    for (let at = start; at < this.size; at += SEARCH_BYTES) {
      const found = (await this.read(at, SEARCH_BYTES)).findIndex((byte) => byte !== 0);
      if (found >= 0) return at + found;
    }
    return this.size;
  }

  /** Call it before blaming the archive for an error. */
  throwIfNotToBlame(): void {
    this.job.signal.throwIfAborted();
    if (this.failure) throw this.failure;
  }
}
