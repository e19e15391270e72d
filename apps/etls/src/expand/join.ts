import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import type { Member } from './member.js';
import { findParts, joinedContents } from './parts.js';

/** A file that was cut into parts, whole again as the one member. Identify then sees what it is. */
export async function* joinParts(job: Job<FileMessage>): AsyncGenerator<Member> {
  const parts = await findParts(job);
  if (parts?.series.kind !== 'bytes') {
    const reason = 'It is a part of a split archive or image, and its other parts were not found.';
    return job.problem({ reason });
  }
  const { series, files } = parts;
  yield {
    name: Buffer.from(series.stem.slice(series.stem.lastIndexOf('/') + 1) || 'joined'),
    kind: 'file',
    declaredSize: files.reduce((sum, { size }) => sum + size, 0),
    read: () => joinedContents(job, parts),
  };
}
