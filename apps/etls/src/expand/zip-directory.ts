import type { ArchiveBytes } from './archive-bytes.js';
import { CENTRAL, LOCAL, startsWith } from './zip-records.js';

const END = 'PK\x05\x06';
const END_BYTES = 22;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_END_BYTES = 56;
const SEARCH_BYTES = 64 * 1024;

export interface Directory {
  start: number;
  /** What to add to an entry's offset, for a prefix that the zip does not know of. */
  shift: number;
  /** As the end record says. Without Zip64 it wraps at 65,536. */
  count: number;
  /** Where the end record and its comment end. */
  end: number;
  isSplit: boolean;
}

async function directoryEndingAt(
  archive: ArchiveBytes,
  at: number,
): Promise<Directory | undefined> {
  const has = async (place: number, mark: string) =>
    place >= 0 && startsWith(await archive.read(place, 4), mark);
  const record = await archive.read(at, END_BYTES);
  if (record.length < END_BYTES) return undefined;
  let disk = record.readUInt16LE(4);
  let count = record.readUInt16LE(10);
  let size = record.readUInt32LE(12);
  let offset = record.readUInt32LE(16);
  let recordsEnd = at;
  const locator = at - ZIP64_LOCATOR_BYTES;
  if (await has(locator, 'PK\x06\x07')) {
    const stated = Number((await archive.read(locator + 8, 8)).readBigUInt64LE());
    recordsEnd = (await has(stated, 'PK\x06\x06')) ? stated : locator - ZIP64_END_BYTES;
    if (!(await has(recordsEnd, 'PK\x06\x06'))) return undefined;
    const large = await archive.read(recordsEnd, ZIP64_END_BYTES);
    if (large.length < ZIP64_END_BYTES) return undefined;
    disk = large.readUInt32LE(16);
    count = Number(large.readBigUInt64LE(32));
    size = Number(large.readBigUInt64LE(40));
    offset = Number(large.readBigUInt64LE(48));
  }
  const found = { count, end: at + END_BYTES + record.readUInt16LE(20), isSplit: disk !== 0 };
  const start = recordsEnd - size;
  const isEmpty = size === 0 && count === 0 && offset === at;
  if (isEmpty || (await has(start, CENTRAL))) {
    // A size that leaves out the last records would look like a prefix.
    const isMisstated = start !== offset && (await has(offset, CENTRAL)) && (await has(0, LOCAL));
    if (!isMisstated) return { ...found, start, shift: start - offset };
  }
  // The stated offset may also be that of another zip, which this one was appended to.
  const isOwn = (await has(offset, CENTRAL)) && (await archive.find(END, offset, at).next()).done;
  return isOwn ? { ...found, start: offset, shift: 0 } : undefined;
}

/** The directory of the last end record that has one, however much follows it. */
export async function findDirectory(archive: ArchiveBytes): Promise<Directory | undefined> {
  const startsAsZip = startsWith(await archive.read(0, 4), LOCAL);
  for (let end = archive.size; end > 0; end -= SEARCH_BYTES) {
    const places: number[] = [];
    for await (const at of archive.find(END, Math.max(0, end - SEARCH_BYTES), end)) places.push(at);
    for (const at of places.reverse()) {
      const directory = await directoryEndingAt(archive, at);
      // A zip behind another one's start is stored in it or appended to it.
      if (directory && !(startsAsZip && directory.shift > 0)) return directory;
    }
  }
  return undefined;
}
