import { createHash } from 'node:crypto';
import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { findFiles, readContents } from '#catalog';
import type { Job } from '#etl';
import { readAtOnce } from '../common/read-at-once.js';
import { partsOf } from './parts.js';
import { saveParts, type TextFile } from './store.js';

const PARTS_PER_CHECKPOINT = 5;

class UnreadableError extends Error {}

async function* contentsOf(job: Job, file: TextFile): AsyncGenerator<Buffer, void, void> {
  if (!file.place) throw new UnreadableError('its contents are missing');
  const small = readAtOnce(file.place.depotPath, file.place.offset, file.size);
  const md5 = createHash('md5');
  try {
    for await (const chunk of small ? [small] : readContents(file.place, file.size)) {
      job.progress({ subject: file.path });
      md5.update(chunk);
      yield chunk;
    }
  } catch (error) {
    throw new UnreadableError((error as Error).message);
  }
  if (md5.digest('hex') !== file.md5) throw new UnreadableError('its depot is damaged');
}

async function tryOnce(
  job: Job,
  file: TextFile,
  checkpoint: () => Promise<void>,
): Promise<string | undefined> {
  const { md5, sha256 } = file;
  let part = 0;
  try {
    for await (const { words, last } of partsOf(contentsOf(job, file))) {
      // Other media share these words, and the MD5 is known only at the end.
      if (part === 0 && !last) await finished(Readable.from(contentsOf(job, file)).resume());
      job.gather(saveParts, { md5: md5!, sha256: sha256!, part: part++, whole: last, words });
      if (!last && part % PARTS_PER_CHECKPOINT === 0) await checkpoint();
    }
    return undefined;
  } catch (error) {
    if (error instanceof UnreadableError) return error.message;
    throw error;
  }
}

/** Gathers the words of a file's contents. Gives the reason if they could not be read. */
export async function indexFile(
  job: Job,
  file: TextFile,
  checkpoint: () => Promise<void>,
): Promise<string | undefined> {
  const failure = await tryOnce(job, file, checkpoint);
  if (!failure) return undefined;
  // Consolidate Depots may have moved the contents since they were looked up.
  const [now] = await findFiles(job.sql, { mediaId: file.mediaId, ids: [file.id], limit: 1 });
  if (!now || now.place?.depotId === file.place?.depotId) return failure;
  return tryOnce(job, now, checkpoint);
}
