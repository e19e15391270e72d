import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { linkNote } from '../common/link-note.js';
import type { ArchiveBytes } from './archive-bytes.js';
import { inflate } from './inflate.js';
import { inflate64 } from './inflate64.js';
import type { Member, Note } from './member.js';
import { trailingBytes, WORTH_KEEPING_BYTES } from './trailing.js';
import { findDirectory } from './zip-directory.js';
import { ZipNames } from './zip-names.js';
import { readCentral, readLocal, type ZipEntry } from './zip-records.js';
import { Ranges, unlistedEntries } from './zip-unlisted.js';

type Unpack = (archive: ArchiveBytes, start: number, length: number) => AsyncIterable<Buffer>;

const STORED = 0;
const METHODS: Record<number, Unpack> = {
  [STORED]: (archive, start, length) => archive.chunks(start, length),
  8: inflate,
  9: inflate64,
};
const ENCRYPTED = 1;
const MAX_TARGET_BYTES = 4096;

async function* contentsOf(archive: ArchiveBytes, entry: ZipEntry, start: number | undefined) {
  if (start === undefined) throw new Error('its header is not where the directory says');
  const unpack = METHODS[entry.packedSize === 0 ? STORED : entry.method]!;
  let checksum = 0;
  for await (const chunk of unpack(archive, start, entry.packedSize)) {
    if (chunk.length > 0) checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (start + entry.packedSize > archive.size) throw new Error('unexpected end of file');
  if (checksum !== entry.checksum) throw new Error('its checksum is wrong');
}

/** A DOS time has no zone, and is read as UTC. An impossible one is left out, not rolled over. */
function timeOf({ date, time, fields }: ZipEntry): Date | undefined {
  const parts = { lastModFileDate: date, lastModFileTime: time, extraFields: fields };
  const entry = Object.assign(new yauzl.Entry(), parts);
  const found = entry.getLastModDate({ timezone: 'UTC' });
  const dos = entry.getLastModDate({ timezone: 'UTC', forceDosFormat: true });
  const isPossible =
    dos.getUTCMonth() + 1 === ((date >> 5) & 15) &&
    dos.getUTCDate() === (date & 31) &&
    dos.getUTCMinutes() === ((time >> 5) & 63);
  return isPossible || found.getTime() !== dos.getTime() ? found : undefined;
}

/** OpenDocument encrypts its parts itself, and the zip calls them plain and stored. */
async function isEncryptedPart(archive: ArchiveBytes, entry: ZipEntry, start = 0) {
  if (entry.method !== STORED) return false;
  if (!['content.xml', 'encrypted-package'].includes(entry.name.toString())) return false;
  const isDocument = (await archive.read(0, 128)).includes('application/vnd.oasis.opendocument');
  return isDocument && !/^\s*</.test((await archive.read(start, 8)).toString());
}

/** `start` is where its contents are. */
async function memberOf(
  archive: ArchiveBytes,
  entry: ZipEntry,
  start: number | undefined,
  name: Buffer,
): Promise<Member> {
  // In Shift JIS a backslash may be the second half of a character.
  const endsAsFolder = /(\/|(?<![\x80-\xff])\\)$/.test(entry.name.toString('latin1'));
  const member: Member = {
    name,
    rawName: name.equals(entry.name) ? undefined : entry.name,
    kind: endsAsFolder && entry.size === 0 ? 'folder' : 'file',
    modifiedAt: timeOf(entry),
  };
  if (entry.flags & ENCRYPTED) return { ...member, problem: 'It is encrypted.' };
  if (!METHODS[entry.method]) {
    const problem = `It is packed by zip method ${entry.method}, which Expand cannot read.`;
    return { ...member, problem };
  }
  const read = () => contentsOf(archive, entry, start);
  // A link's target is its contents. One that is damaged, packed or too long is kept as a file.
  if (entry.isLink && entry.method === STORED && entry.packedSize <= MAX_TARGET_BYTES) {
    const target = await buffer(read()).catch(() => undefined);
    if (target) return { ...member, kind: 'link', note: linkNote(target) };
  }
  if (await isEncryptedPart(archive, entry, start)) member.problem = 'It is encrypted.';
  return { ...member, declaredSize: entry.size, read };
}

/** Those that the directory lists, in its order, since ids go by position; then any others. */
export async function* zipMembers(archive: ArchiveBytes, note: Note): AsyncGenerator<Member> {
  const directory = await findDirectory(archive);
  if (directory?.isSplit) {
    throw new Error('it is the last part of a split zip, which 7-Zip opens given all the parts');
  }
  const names = new ZipNames();
  const listed = new Ranges();
  let count = 0;
  if (directory) {
    // To the last record, whatever the count says.
    let at = directory.start;
    for (let entry; (entry = await readCentral(archive, at)); at = entry.end, count++) {
      const local = await readLocal(archive, entry.offset + directory.shift);
      if (local) listed.add(local.offset, local.end + entry.packedSize);
      yield await memberOf(archive, entry, local?.end, names.nameOf(entry));
    }
    listed.add(directory.start, directory.end);
  }

  for (const [start, end] of listed.gaps(archive.size)) {
    if (directory && start >= directory.end) {
      yield* trailingBytes(archive, start, note);
      // A zip that starts right there has just become a member.
      const next = await archive.skipZeros(start);
      if (await readLocal(archive, next)) break;
    } else if (directory && start === 0) {
      note(`It has ${end} bytes before its first entry.`);
      // Entries that the directory omits are read below.
      if (end >= WORTH_KEEPING_BYTES && !(await readLocal(archive, 0))) {
        const name = Buffer.from('before-the-start');
        yield { name, kind: 'file', declaredSize: end, read: () => archive.chunks(0, end) };
      }
    }
    for await (const entry of unlistedEntries(archive, start, end)) {
      const member = await memberOf(archive, entry, entry.end, names.nameOf(entry));
      yield directory ? { note: "The zip's directory does not list it.", ...member } : member;
    }
  }
  if (!directory) {
    throw new Error('its directory is missing, so only entries with a whole header were read');
  }
  if (count < directory.count) {
    throw new Error(`its directory breaks off after ${count} of ${directory.count} entries`);
  }
}
