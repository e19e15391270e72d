import { isUtf8 } from 'node:buffer';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import type { ArchiveBytes } from './archive-bytes.js';
import { inflate } from './inflate.js';
import type { Member } from './member.js';

const STORED = 0;
const DEFLATED = 8;
const UNICODE_PATH_FIELD = 0x7075;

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
      member.declaredSize = entry.uncompressedSize;
      member.read = () => contentsOf(archive, zip, entry);
    }
    yield member;
  }
}
