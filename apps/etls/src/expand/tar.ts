import { Readable } from 'node:stream';
import tar from 'tar-stream';
import { type FileKind, fileNameOf } from '#catalog';
import type { ArchiveBytes } from './archive-bytes.js';
import type { Member } from './member.js';

type Header = Omit<tar.Header, 'pax'> & { pax?: Record<string, string> | null };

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
    const target = fileNameOf(bytesOf(header.linkname ?? '', header.pax?.linkpath)).text;
    return { ...member, note: `A link to ${target}, which was not followed.` };
  }
  if (kind !== 'file') return { ...member, note: 'A special file, which has no contents.' };
  const isSparse = Object.keys(header.pax ?? {}).some((key) => key.startsWith('GNU.sparse'));
  const problem =
    isSparse || !header.type
      ? 'It is a sparse file or of an unknown kind, so it is stored as the tar holds it.'
      : undefined;
  return { ...member, problem, declaredSize: header.size, read: () => contents };
}

export async function* tarMembers(archive: ArchiveBytes): AsyncGenerator<Member> {
  // The library's types leave these documented options out.
  const extract = tar.extract({ filenameEncoding: 'latin1', allowUnknownFormat: true } as object);
  const source = Readable.from(archive.chunks(), { highWaterMark: 1 });
  source.on('error', (error) => extract.destroy(error)).pipe(extract);
  try {
    for await (const entry of extract) {
      yield memberOf(entry.header as Header, entry as AsyncIterable<Uint8Array>);
      entry.resume();
    }
  } finally {
    source.destroy();
  }
}
