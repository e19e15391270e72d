import { HEAD_BYTES } from './detect.js';

const TAIL_BYTES = 4096;
/** The most that one read may take when a head or tail has given a reason to look further. */
export const SEARCH_BYTES = 128 * 1024;

/** The two ends of a file, and a way to read a little more of it. */
export interface Sample {
  size: number;
  head: Buffer;
  tail: Buffer;
  /** Shorter than asked, or empty, where the file has no such bytes. */
  read(start: number, length: number): Promise<Buffer>;
}

export async function sampleOf(
  size: number,
  readRange: (start: number, end: number) => Promise<Buffer>,
): Promise<Sample> {
  // One read costs less than two, so a small file is taken whole.
  const first = await readRange(0, size <= 4 * HEAD_BYTES ? 4 * HEAD_BYTES : HEAD_BYTES);
  const read = async (start: number, length: number) => {
    const end = Math.min(start + length, size);
    if (start < 0 || start >= end) return Buffer.alloc(0);
    return end <= first.length ? first.subarray(start, end) : readRange(start, end);
  };
  const tail = await read(Math.max(0, size - TAIL_BYTES), TAIL_BYTES);
  return { size, head: first.subarray(0, HEAD_BYTES), tail, read };
}

export function hasAt(bytes: Buffer, at: number, mark: string): boolean {
  if (at < 0 || bytes[at] !== mark.charCodeAt(0)) return false;
  return bytes.toString('latin1', at, at + mark.length) === mark;
}

/** A little-endian number, which is 0 past the end. */
export function numberAt(bytes: Buffer, at: number, length: 2 | 4 | 6): number {
  return at + length <= bytes.length ? bytes.readUIntLE(at, length) : 0;
}
