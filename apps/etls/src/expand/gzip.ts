import type { ArchiveBytes } from './archive-bytes.js';
import { inflate } from './inflate.js';
import type { Member } from './member.js';

/** The one member is named as gunzip would name it. */
export async function* gzipMembers(archive: ArchiveBytes, path: string): AsyncGenerator<Member> {
  const name = path.slice(path.lastIndexOf('/') + 1);
  const head = await archive.read(0, 8);
  const seconds = head.length === 8 ? head.readUInt32LE(4) : 0;
  yield {
    name: Buffer.from(name.replace(/\.tgz$/i, '.tar').replace(/(?<=.)\.gz$/i, '')),
    kind: 'file',
    modifiedAt: seconds ? new Date(seconds * 1000) : undefined,
    read: () => inflate('gzip', archive, 0, archive.size),
  };
}
