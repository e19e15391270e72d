import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { DamagedError } from '#etl';
import { isLastSegment } from './last-segment.js';
import { recentPages } from './recent.js';
import { damageOf, numberIn, outputOf, reportOf, type Watch } from './tools.js';

export type Format = 'raw' | 'ewf';

/** From `start` up to but not including `end`, in bytes of the disk. */
export interface Span {
  start: number;
  end: number;
}

/** A page of an E01 costs a start of img_cat, so it is larger. */
const PAGE_BYTES = { raw: 2 ** 20, ewf: 4 * 2 ** 20 };
const PAGES_KEPT = 8;

/** The disk that an image holds, whatever its format and however many parts it has. */
export class Disk {
  private readonly page = recentPages(PAGES_KEPT, async (index) => {
    const bytes = PAGE_BYTES[this.format];
    const chunks: Buffer[] = [];
    for await (const chunk of this.chunks({ start: index * bytes, end: (index + 1) * bytes }))
      chunks.push(chunk);
    return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks);
  });

  private constructor(
    readonly parts: string[],
    readonly format: Format,
    readonly watch: Watch,
    readonly size: number,
    readonly sectorSize: number,
    /** What an E01 recorded when the disk was acquired. */
    private readonly md5: string | undefined,
  ) {}

  static async open(parts: string[], format: Format, watch: Watch): Promise<Disk> {
    const output = outputOf(['img_stat', '-i', format, ...parts], watch);
    const { text, failure } = await reportOf(output, 20);
    const size = numberIn(text, /^Size (?:of data )?in bytes:\s*(\d+)/m);
    if (size === undefined) {
      throw new DamagedError(
        failure?.includes('Unsupported image type')
          ? 'this Sleuth Kit was built without libewf, which it needs for an E01'
          : (failure ?? 'img_stat gives no size for it'),
      );
    }
    const sectorSize = numberIn(text, /^Sector size:\s*(\d+)/m) || 512;
    const md5 = /^MD5 hash of data:\s*([\da-f]{32})/m.exec(text)?.[1];
    return new Disk(parts, format, watch, size, sectorSize, md5);
  }

  /** Runs a program on the image. `after` is what follows the image's name, such as an inode. */
  run(program: string, flags: string[], ...after: string[]): AsyncGenerator<Buffer> {
    return outputOf([program, '-i', this.format, ...flags, ...this.parts, ...after], this.watch);
  }

  /** Runs a program on the file system that starts at a byte of the disk. */
  runAt(
    start: number,
    program: string,
    flags: string[],
    ...after: string[]
  ): AsyncGenerator<Buffer> {
    return this.run(program, ['-o', `${start / this.sectorSize}`, ...flags], ...after);
  }

  /** A span that starts on a sector, as far as the disk has it. */
  async *chunks(span: Span): AsyncGenerator<Buffer> {
    const { start } = span;
    const end = Math.min(span.end, this.size);
    if (start >= end) return;
    if (this.format === 'raw') {
      yield* this.fromParts({ start, end });
      return;
    }
    const last = Math.ceil(end / this.sectorSize) - 1;
    let left = end - start;
    // img_cat refuses the sector number 0, and by default starts there.
    const flags = ['-e', `${Math.max(last, 1)}`];
    if (start > 0) flags.push('-s', `${start / this.sectorSize}`);
    for await (const chunk of this.run('img_cat', flags)) {
      yield chunk.subarray(0, left);
      left -= chunk.length;
      if (left <= 0) return;
    }
    throw new DamagedError(`img_cat gave nothing from byte ${end - left} on`);
  }

  /** Fills `target` from any place, as far as the disk goes. Made for many small reads. */
  async read(target: Buffer, start: number): Promise<void> {
    const bytes = PAGE_BYTES[this.format];
    for (let done = 0; done < target.length;) {
      const page = await this.page(Math.floor((start + done) / bytes));
      const copied = page.subarray((start + done) % bytes).copy(target, done);
      if (copied === 0) return;
      done += copied;
    }
  }

  /** Reads all of an E01, because libewf gives zeros for a damaged chunk and does not say so. */
  async verify(): Promise<{ problem?: string; note?: string }> {
    if (this.format === 'raw') return {};
    if (!(await isLastSegment(this.parts.at(-1)!))) {
      return {
        problem:
          'The image is cut short, or lacks a segment. Files from it may hold zeros where data is missing.',
      };
    }
    const hash = createHash('md5');
    try {
      for await (const chunk of this.chunks({ start: 0, end: this.size })) hash.update(chunk);
    } catch (error) {
      return { problem: `The image is damaged: ${damageOf(error)}.` };
    }
    const found = hash.digest('hex');
    if (found === this.md5) return {};
    if (!this.md5) return { note: 'The image records no MD5, so damage in it could go unseen.' };
    return {
      problem: `The image is damaged: its data has the MD5 ${found}, and was acquired with ${this.md5}. Files from it may hold wrong bytes.`,
    };
  }

  private async *fromParts({ start, end }: Span): AsyncGenerator<Buffer> {
    let partStart = 0;
    for (const part of this.parts) {
      if (partStart >= end) return;
      const { size } = await stat(part);
      if (partStart + size > start) {
        const range = { start: Math.max(start - partStart, 0), end: end - partStart - 1 };
        for await (const chunk of createReadStream(part, { ...range, highWaterMark: 2 ** 20 })) {
          this.watch.onProgress();
          yield chunk as Buffer;
        }
      }
      partStart += size;
    }
  }
}
