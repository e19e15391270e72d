import type { ArchiveBytes } from './archive-bytes.js';
import {
  CENTRAL,
  LOCAL,
  LOCAL_BYTES,
  readLocal,
  startsWith,
  type ZipEntry,
} from './zip-records.js';

const SIZES_FOLLOW = 8;
const DESCRIPTOR = 'PK\x07\x08';
const METHODS = [0, 8, 9, 12, 14, 93, 95, 98, 99];

/** The parts of a zip that its directory accounts for. Entries in order make a single range. */
export class Ranges {
  private readonly ranges: [number, number][] = [];

  add(start: number, end: number): void {
    const last = this.ranges.at(-1);
    // No entry fits into less than a header.
    if (last && start >= last[0] && start < last[1] + LOCAL_BYTES) last[1] = Math.max(last[1], end);
    else this.ranges.push([start, end]);
  }

  *gaps(size: number): Generator<[number, number]> {
    let at = 0;
    for (const [start, end] of this.ranges.sort((a, b) => a[0] - b[0])) {
      if (start > at) yield [at, start];
      at = Math.max(at, end);
    }
    if (at < size) yield [at, size];
  }
}

/** A program that extracts zips has their signature among its own bytes. */
function isPlausible({ method, name }: ZipEntry): boolean {
  const isName = name.length > 0 && name.length <= 4096 && name.every((byte) => byte >= 32);
  return isName && METHODS.includes(method);
}

/** A streamed entry's sizes follow its contents, in a descriptor whose signature is optional. */
async function withSizes(archive: ArchiveBytes, entry: ZipEntry, end: number): Promise<ZipEntry> {
  for await (const at of archive.find('PK', entry.end, end + 1)) {
    const next = await archive.read(at, 4);
    const isSigned = startsWith(next, DESCRIPTOR);
    if (!isSigned && !startsWith(next, LOCAL) && !startsWith(next, CENTRAL)) continue;
    const packedSize = (isSigned ? at : at - 12) - entry.end;
    const sizes = await archive.read(isSigned ? at + 4 : at - 12, 8);
    if (sizes.length === 8 && sizes.readUInt32LE(4) === packedSize % 2 ** 32) {
      return { ...entry, packedSize, checksum: sizes.readUInt32LE(0) };
    }
  }
  return { ...entry, packedSize: Math.max(0, end - entry.end) };
}

/** The entries that lie between `start` and `end`, found by their local headers. */
export async function* unlistedEntries(
  archive: ArchiveBytes,
  start: number,
  end: number,
): AsyncGenerator<ZipEntry> {
  for (let at = start; at < end;) {
    const found = await archive.find(LOCAL, at, end).next();
    if (found.done) return;
    at = found.value + 1;
    const header = await readLocal(archive, found.value);
    if (!header || !isPlausible(header)) continue;
    const entry = header.flags & SIZES_FOLLOW ? await withSizes(archive, header, end) : header;
    yield entry;
    at = entry.end + entry.packedSize;
  }
}
