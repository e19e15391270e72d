import { finished } from 'node:stream/promises';
import type { FileMessage } from '#codec';
import { CONTENT_TYPES, DamagedError, type Job } from '#etl';
import { ArchiveBytes } from './archive-bytes.js';
import { gzipMembers } from './gzip.js';
import type { Chunks, Member } from './member.js';
import { tarMembers } from './tar.js';
import { zipMembers } from './zip.js';

async function* blamingArchive(
  archive: ArchiveBytes,
  read: () => Chunks,
): AsyncGenerator<Uint8Array> {
  try {
    yield* read();
  } catch (error) {
    archive.throwIfNotToBlame();
    throw new DamagedError((error as Error).message);
  }
}

/** The members of a gzip, tar or zip. They end early, with a problem, where its structure is broken. */
export async function* openArchive(job: Job<FileMessage>, path: string): AsyncGenerator<Member> {
  const types = [job.message.fileType, ...job.message.types];
  // A tar has no checksum of its members, so damage to the depot would pass for their contents.
  if (job.message.fileType === CONTENT_TYPES.tar) await finished(job.contents().resume());
  const archive = new ArchiveBytes(job);
  const note = (reason: string) => job.note({ reason });
  let members: AsyncIterable<Member>;
  if (types.includes(CONTENT_TYPES.gz)) members = gzipMembers(archive, path, note);
  else if (types.includes(CONTENT_TYPES.tar)) members = tarMembers(archive, note);
  else members = zipMembers(archive, note);
  try {
    for await (const { read, ...member } of members)
      yield { ...member, read: read && (() => blamingArchive(archive, read)) };
  } catch (error) {
    archive.throwIfNotToBlame();
    const cause = (error as Error).message.replace(/\.$/, '');
    job.problem({ reason: `The archive is corrupt or unsupported: ${cause}.` });
  }
}
