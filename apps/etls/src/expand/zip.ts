import { isUtf8 } from 'node:buffer';
import { buffer } from 'node:stream/consumers';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { linkNote } from '../common/link-note.js';
import type { ArchiveBytes } from './archive-bytes.js';
import { inflate } from './inflate.js';
import type { Member } from './member.js';

const STORED = 0;
const DEFLATED = 8;
const UNICODE_PATH_FIELD = 0x7075;
const MADE_ON_UNIX = 3;
const MAX_TARGET_BYTES = 4096;

class Reader extends yauzl.RandomAccessReader {
  constructor(private readonly archive: ArchiveBytes) {
    super();
  }

  override read(
    buffer: Buffer,
    offset: number,
    length: number,
    position: number,
    callback: (error: Error | null, bytesRead?: number) => void,
  ): void {
    this.archive
      .read(position, length)
      .then((bytes) => callback(null, bytes.copy(buffer, offset)))
      .catch(callback);
  }
}

/** Many programs write UTF-8 without saying so; the format's own default is code page 437. */
function nameOf({ fileNameRaw, generalPurposeBitFlag, extraFields }: Entry): Buffer {
  const hasUnicodePath = extraFields.some((field) => field.id === UNICODE_PATH_FIELD);
  if (isUtf8(fileNameRaw) && !hasUnicodePath) return fileNameRaw;
  return Buffer.from(
    yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true),
  );
}

/** The library checks no checksums. */
async function* contentsOf(archive: ArchiveBytes, zip: ZipFile, entry: Entry) {
  const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
  const chunks =
    entry.compressionMethod === STORED || entry.compressedSize === 0
      ? archive.chunks(fileDataStart, entry.compressedSize)
      : inflate('deflate', archive, fileDataStart, entry.compressedSize);
  let checksum = 0;
  for await (const chunk of chunks) {
    if (chunk.length > 0) checksum = crc32(chunk, checksum);
    yield chunk;
  }
  if (checksum !== entry.crc32) throw new Error('its checksum is wrong');
}

/** A link's target is its contents. One that is damaged, packed or too long is kept as a file. */
async function targetOf(archive: ArchiveBytes, zip: ZipFile, entry: Entry) {
  const isLink =
    entry.versionMadeBy >> 8 === MADE_ON_UNIX && entry.externalFileAttributes >>> 28 === 0o12;
  const isPlain = entry.compressionMethod === STORED && entry.compressedSize <= MAX_TARGET_BYTES;
  if (!isLink || !isPlain) return undefined;
  return buffer(contentsOf(archive, zip, entry)).catch(() => undefined);
}

export async function* zipMembers(archive: ArchiveBytes): AsyncGenerator<Member> {
  // Undecoded, a name such as ../x is let through: here it is only ever text.
  const zip = await yauzl.fromRandomAccessReaderPromise(new Reader(archive), archive.size, {
    decodeStrings: false,
    validateEntrySizes: false,
  });
  for await (const entry of zip.eachEntry()) {
    const name = nameOf(entry);
    const isFolder = /[/\\]$/.test(name.toString('latin1')) && entry.uncompressedSize === 0;
    const member: Member = {
      name,
      kind: isFolder ? 'folder' : 'file',
      modifiedAt: entry.getLastModDate({ timezone: 'UTC' }),
    };
    if (entry.isEncrypted()) member.problem = 'It is encrypted.';
    else if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) {
      member.problem = `It is packed by zip method ${entry.compressionMethod}, which Expand cannot read.`;
    } else {
      const target = await targetOf(archive, zip, entry);
      if (target) Object.assign(member, { kind: 'link', note: linkNote(target) });
      else member.read = () => contentsOf(archive, zip, entry);
      member.declaredSize = entry.uncompressedSize;
    }
    yield member;
  }
}
