import { crc32 } from 'node:zlib';
import type { ArchiveBytes } from './archive-bytes.js';
import { inflate } from './inflate.js';
import type { Member, Note } from './member.js';
import { trailingBytes } from './trailing.js';

const SIGNATURE = Buffer.from([0x1f, 0x8b, 8]);
const HAS = { headerChecksum: 2, extra: 4, name: 8, comment: 16 };

async function exactly(archive: ArchiveBytes, at: number, length: number): Promise<Buffer> {
  const bytes = await archive.read(at, length);
  if (bytes.length < length) throw new Error('unexpected end of file');
  return bytes;
}

async function skipHeader(archive: ArchiveBytes, start: number): Promise<number> {
  const flags = (await exactly(archive, start, 10))[3]!;
  let at = start + 10;
  if (flags & HAS.extra) at += 2 + (await exactly(archive, at, 2)).readUInt16LE();
  for (const text of [HAS.name, HAS.comment]) {
    if (!(flags & text)) continue;
    const zero = await archive.find('\0', at, archive.size).next();
    at = zero.done ? archive.size : zero.value + 1;
  }
  return flags & HAS.headerChecksum ? at + 2 : at;
}

/**
 * The streams of a gzip, one after another. Returns where the last one ends. zlib's own gunzip
 * fails on trailing bytes, and stops in silence at padding between two streams.
 */
async function* contentsOf(archive: ArchiveBytes): AsyncGenerator<Buffer, number, void> {
  let isIntact = true;
  let at = 0;
  do {
    at = await skipHeader(archive, at);
    const chunks = inflate(archive, at, archive.size - at);
    let checksum = 0;
    try {
      let next = await chunks.next();
      for (; !next.done; next = await chunks.next()) {
        if (next.value.length > 0) checksum = crc32(next.value, checksum);
        yield next.value;
      }
      at += next.value;
    } finally {
      await chunks.return(0);
    }
    if ((await exactly(archive, at, 8)).readUInt32LE() !== checksum) isIntact = false;
    at = await archive.skipZeros(at + 8);
  } while (SIGNATURE.equals(await archive.read(at, 3)));
  if (!isIntact) throw new Error('its checksum is wrong');
  return at;
}

/** The one member is named as gunzip would name it. */
export async function* gzipMembers(
  archive: ArchiveBytes,
  path: string,
  note: Note,
): AsyncGenerator<Member> {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const head = await archive.read(0, 8);
  const seconds = head.length === 8 ? head.readUInt32LE(4) : 0;
  let wasRead = false;
  let end = archive.size;
  async function* read() {
    wasRead = true;
    end = yield* contentsOf(archive);
  }
  yield {
    name: Buffer.from(name.replace(/\.tgz$/i, '.tar').replace(/(?<=.)\.gz$/i, '')),
    kind: 'file',
    modifiedAt: seconds ? new Date(seconds * 1000) : undefined,
    read,
  };
  if (!wasRead) {
    // A resumed job skips the member, and only inflating it shows where it ends.
    const chunks = read();
    try {
      while (!(await chunks.next()).done);
    } catch {
      // The damage was reported with the member.
      archive.throwIfNotToBlame();
    }
  }
  yield* trailingBytes(archive, end, note);
}
