import yauzl from 'yauzl';
import type { ArchiveBytes } from './archive-bytes.js';

// The library refuses a zip with a prefix or padding and believes a count that has wrapped, so
// the records are read here. It still decodes their names and times.

export const LOCAL = 'PK\x03\x04';
export const CENTRAL = 'PK\x01\x02';
export const LOCAL_BYTES = 30;
const CENTRAL_BYTES = 46;
const ZIP64_FIELD = 1;
const IN_ZIP64 = 0xffffffff;

/** A record of the directory, or a local header. */
export interface ZipEntry {
  flags: number;
  method: number;
  time: number;
  date: number;
  checksum: number;
  packedSize: number;
  size: number;
  name: Buffer;
  fields: { id: number; data: Buffer }[];
  isLink: boolean;
  /** Where its local header is. */
  offset: number;
  /** Where this record ends. */
  end: number;
}

export const startsWith = (bytes: Buffer, mark: string): boolean =>
  bytes.toString('latin1', 0, mark.length) === mark;

function fieldsOf(bytes: Buffer): ZipEntry['fields'] {
  try {
    return yauzl.parseExtraFields(bytes);
  } catch {
    // Some programs pad this space with anything. The contents do not depend on it.
    return [];
  }
}

/** Both kinds of record have the same fields from the flags on, which `shared` starts with. */
async function entryOf(
  archive: ArchiveBytes,
  shared: Buffer,
  nameAt: number,
  offset: number,
): Promise<ZipEntry | undefined> {
  const nameLength = shared.readUInt16LE(20);
  const length = nameLength + shared.readUInt16LE(22);
  const rest = await archive.read(nameAt, length);
  if (rest.length < length) return undefined;
  const entry: ZipEntry = {
    flags: shared.readUInt16LE(0),
    method: shared.readUInt16LE(2),
    time: shared.readUInt16LE(4),
    date: shared.readUInt16LE(6),
    checksum: shared.readUInt32LE(8),
    packedSize: shared.readUInt32LE(12),
    size: shared.readUInt32LE(16),
    name: Buffer.from(rest.subarray(0, nameLength)),
    fields: fieldsOf(rest.subarray(nameLength)),
    isLink: false,
    offset,
    end: nameAt + length,
  };
  let large = entry.fields.find(({ id }) => id === ZIP64_FIELD)?.data;
  for (const key of ['size', 'packedSize', 'offset'] as const) {
    if (entry[key] !== IN_ZIP64 || !large || large.length < 8) continue;
    entry[key] = Number(large.readBigUInt64LE());
    large = large.subarray(8);
  }
  return entry;
}

export async function readLocal(archive: ArchiveBytes, at: number): Promise<ZipEntry | undefined> {
  const fixed = await archive.read(Math.max(at, 0), LOCAL_BYTES);
  if (at < 0 || fixed.length < LOCAL_BYTES || !startsWith(fixed, LOCAL)) return undefined;
  return entryOf(archive, fixed.subarray(6), at + LOCAL_BYTES, at);
}

export async function readCentral(
  archive: ArchiveBytes,
  at: number,
): Promise<ZipEntry | undefined> {
  const fixed = await archive.read(at, CENTRAL_BYTES);
  if (fixed.length < CENTRAL_BYTES || !startsWith(fixed, CENTRAL)) return undefined;
  const entry = await entryOf(
    archive,
    fixed.subarray(8),
    at + CENTRAL_BYTES,
    fixed.readUInt32LE(42),
  );
  if (!entry) return undefined;
  const isFromUnix = fixed[5] === 3;
  entry.isLink = isFromUnix && fixed.readUInt32LE(38) >>> 28 === 0o12;
  entry.end += fixed.readUInt16LE(32);
  return entry;
}
