import { giveReceipts, type Receipt } from '#bus';
import { type CatalogFile, findFiles } from '#catalog';
import type { Job, Writer } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { INDEX } from '../common/declarations.js';
import { indexFile } from './index-file.js';
import { forgetOldWords, measureFiles } from './store.js';

const FILES_PER_PAGE = 500;
const MEASURE_TIMEOUT_MS = 10 * 60_000;
const WEIGHT_PER_CHECKPOINT = 8_000_000;
const MOST_REMEMBERED = 100_000;
/** What a file costs beyond its contents, in bytes of contents. */
const FILE_WEIGHT = 2000;
const TYPES = INDEX.fileTypes;

export interface Rebuilt {
  indexed: number;
  /** Text files whose contents are missing, or whose depot cannot be read. */
  unreadable: number;
}

interface Position extends Rebuilt {
  indexOf: string;
  after: string;
  /** The weight of the files that are done. */
  done: number;
}

const saveIndexed: Writer<Receipt> = (sql, entries) =>
  giveReceipts(
    sql,
    INDEX.queue,
    entries.map(({ item }) => item),
  );

/** Indexes a media's text files afresh. It makes checkpoints, and a later try goes on from the last. */
export async function rebuildIndex(
  job: Job,
  mediaId: string,
  onUnreadable: (file: CatalogFile, reason: string) => void = () => {},
  onProgress: (fraction: number) => void = (fraction) => job.progress({ fraction }),
): Promise<Rebuilt> {
  const saved = job.resumeFrom as Position | null | undefined;
  const position: Position =
    saved?.indexOf === mediaId
      ? { ...saved }
      : { indexOf: mediaId, after: '0', done: 0, indexed: 0, unreadable: 0 };
  const all = await job.waitFor(
    measureFiles(job.bus.db.within(MEASURE_TIMEOUT_MS), mediaId, TYPES),
  );
  const weight = all.bytes + all.files * FILE_WEIGHT;
  const pace = new CheckpointPace(WEIGHT_PER_CHECKPOINT);

  const checkpoint = (): Promise<void> => job.checkpoint({ ...position });
  const fresh = new Set<string | null>();

  for (;;) {
    const page = { mediaId, types: TYPES, after: position.after, limit: FILES_PER_PAGE };
    const files = await findFiles(job.sql, page);
    if (files.length === 0) return { indexed: position.indexed, unreadable: position.unreadable };
    for (const file of files) {
      job.signal.throwIfAborted();
      const isNew = file.sha256 !== null && !fresh.has(file.sha256);
      const failure = isNew ? await indexFile(job, file, checkpoint) : undefined;
      if (failure) {
        onUnreadable(file, failure);
      } else {
        if (fresh.size === MOST_REMEMBERED) fresh.clear();
        fresh.add(file.sha256);
        job.gather(forgetOldWords, file);
        job.gather(saveIndexed, { mediaId, fileId: file.id, outcome: 'done' });
      }
      position[failure ? 'unreadable' : 'indexed']++;
      position.after = file.seq;
      position.done += file.size + FILE_WEIGHT;
      onProgress(Math.min(position.done / weight, 1));
      if (pace.isDue(file.size + FILE_WEIGHT)) await checkpoint();
    }
  }
}
