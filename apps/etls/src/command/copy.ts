import { writeFileSync } from 'node:fs';
import type { FileMessage } from '#codec';
import type { Job } from '#etl';
import { saveContents } from '../common/programs/scratch.js';
import { readRange } from '../common/read-range.js';

const SMALL_BYTES = 128 * 1024;

/** Writes the job's file to a path. For a small file, a stream would cost more than the program. */
export async function copyContents(job: Job<FileMessage>, path: string): Promise<void> {
  const size = Number(job.message.length);
  if (size === 0 || size > SMALL_BYTES) return saveContents(job, path);
  writeFileSync(path, await readRange(job, 0, size), { mode: 0o600 });
}
