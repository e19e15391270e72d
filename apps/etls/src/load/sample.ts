import { createHash } from 'node:crypto';
import { closeSync, readSync } from 'node:fs';
import { openFile } from './read-file.js';

const SAMPLE_SIZE = 32;
const HEAD_BYTES = 4096;

/**
 * A few of a source's files, with the hash of how each starts. Device and inode numbers could not tell
 * it from another: they change when a drive is mounted again, and repeat from one drive to the next.
 */
export type Sample = { location: string; length: number; sha256: string }[];

function readHead(location: Buffer, length: number): Sample[number] | undefined {
  let fd: number | undefined;
  try {
    fd = openFile(location);
    const bytes = Buffer.alloc(length);
    const head = bytes.subarray(0, readSync(fd, bytes, 0, length, 0));
    const sha256 = createHash('sha256').update(head).digest('hex');
    return { location: location.toString('base64'), length: head.length, sha256 };
  } catch {
    return undefined;
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
}

/** Picks files evenly from however many it is shown. */
export class Sampler {
  private readonly picked: Buffer[] = [];
  private seen = 0;

  add(location: Buffer): void {
    const place = this.seen < SAMPLE_SIZE ? this.seen : Math.floor(Math.random() * (this.seen + 1));
    if (place < SAMPLE_SIZE) this.picked[place] = location;
    this.seen++;
  }

  read(): Sample {
    return this.picked.flatMap((location) => readHead(location, HEAD_BYTES) ?? []);
  }
}

/** A source in use may lose or change a few files and still be the same one. */
export function compareSample(sample: Sample): 'same' | 'gone' | 'other' {
  const now = sample.map(({ location, length }) =>
    readHead(Buffer.from(location, 'base64'), length),
  );
  const alike = sample.filter(({ sha256 }, index) => now[index]?.sha256 === sha256);
  if (alike.length * 2 >= sample.length) return 'same';
  return now.some((head) => head) ? 'other' : 'gone';
}
