import { Readable } from 'node:stream';
import tar from 'tar-stream';
import type { FileKind } from '#catalog';
import { linkNote } from '../common/link-note.js';
import { isTarHeader } from '../common/tar-header.js';
import type { ArchiveBytes } from './archive-bytes.js';
import type { Member, Note } from './member.js';
import { trailingBytes } from './trailing.js';

type Header = Omit<tar.Header, 'pax'> & { pax?: Record<string, string> | null };

const BLOCK_BYTES = 512;
const END_MARK_BYTES = 2 * BLOCK_BYTES;
/** A tar is padded to a whole record. This is the usual size; others are powers of two. */
const RECORD_BYTES = 20 * BLOCK_BYTES;
/** GNU's types for a folder of an incremental archive, and for a volume's label. */
const NOT_FILES = ['D', 'V'];

const KINDS: Record<string, FileKind> = {
  directory: 'folder',
  symlink: 'link',
  link: 'link',
  fifo: 'fifo',
  'character-device': 'device',
  'block-device': 'device',
};

/** Plain headers are read as Latin-1 to keep their bytes; an extended header is always UTF-8. */
function bytesOf(text: string, extended: string | undefined): Buffer {
  return Buffer.from(text, extended ? 'utf8' : 'latin1');
}

function memberOf(header: Header, contents: AsyncIterable<Uint8Array>): Member {
  const kind = KINDS[header.type ?? ''] ?? 'file';
  const member = { name: bytesOf(header.name, header.pax?.path), kind, modifiedAt: header.mtime };
  if (kind === 'link') {
    return { ...member, note: linkNote(bytesOf(header.linkname ?? '', header.pax?.linkpath)) };
  }
  if (kind !== 'file') return { ...member, note: 'A special file, which has no contents.' };
  const isSparse = Object.keys(header.pax ?? {}).some((key) => key.startsWith('GNU.sparse'));
  const problem =
    isSparse || !header.type
      ? 'It is a sparse file or of an unknown kind, so it is stored as the tar holds it.'
      : undefined;
  return { ...member, problem, declaredSize: header.size, read: () => contents };
}

async function findHeader(archive: ArchiveBytes, from: number): Promise<number | undefined> {
  for (let at = from; at + BLOCK_BYTES <= archive.size; at += BLOCK_BYTES) {
    if (isTarHeader(await archive.read(at, BLOCK_BYTES))) return at;
  }
  return undefined;
}

async function* entriesFrom(archive: ArchiveBytes, start: number) {
  // The library's types leave these documented options out.
  const extract = tar.extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  const source = Readable.from(archive.chunks(start), { highWaterMark: 1 });
  source.on('error', (error) => extract.destroy(error)).pipe(extract);
  try {
    for await (const entry of extract) {
      const header = entry.header as Header;
      const { offset } = entry as unknown as { offset: number };
      const end = start + offset + BLOCK_BYTES * (1 + Math.ceil((header.size ?? 0) / BLOCK_BYTES));
      const at = start + offset;
      const flag = header.type ? '' : (await archive.read(at + 156, 1)).toString();
      if (NOT_FILES.includes(flag)) header.type = 'directory';
      yield { member: memberOf(header, entry as AsyncIterable<Uint8Array>), at, end };
      entry.resume();
    }
  } finally {
    source.destroy();
  }
}

/** Zeros where a header should be are damage, unless they are an end mark with its padding. */
async function zeroedStretch(archive: ArchiveBytes, from: number): Promise<Error | undefined> {
  const next = await archive.skipZeros(from);
  const end = next >= archive.size ? archive.size : next - (next % BLOCK_BYTES);
  if (end <= from) return undefined;
  const padding = end - from - END_MARK_BYTES;
  const largestRecord = Math.max(RECORD_BYTES, Math.min(end & -end, 2 ** 20));
  const isEnd =
    end === archive.size
      ? padding < largestRecord
      : padding >= 0 && end % RECORD_BYTES === 0 && padding < RECORD_BYTES;
  return isEnd
    ? undefined
    : new Error(`${end - from} bytes from offset ${from} are zeros, where members may have been`);
}

/** After a header that cannot be read it goes on from the next, as tar does, and throws at the end. */
export async function* tarMembers(archive: ArchiveBytes, note: Note): AsyncGenerator<Member> {
  let damage: Error | undefined;
  for (let start: number | undefined = 0; start !== undefined;) {
    let reached: number = start + BLOCK_BYTES;
    let previousEnd: number = start;
    try {
      for await (const { member, at, end } of entriesFrom(archive, start)) {
        if (at > previousEnd) damage ??= await zeroedStretch(archive, previousEnd);
        previousEnd = end;
        if (end > reached) reached = end;
        yield member;
      }
      damage ??= await zeroedStretch(archive, reached);
      if (reached === archive.size) note('It has no end mark, so it may have been cut off.');
      break;
    } catch (error) {
      archive.throwIfNotToBlame();
      start = await findHeader(archive, reached);
      const hasEnded =
        start === undefined &&
        reached < archive.size &&
        (await archive.skipZeros(reached)) >= Math.min(reached + 2 * BLOCK_BYTES, archive.size);
      if (hasEnded) yield* trailingBytes(archive, reached, note);
      else damage ??= error as Error;
    }
  }
  if (damage) throw damage;
}
