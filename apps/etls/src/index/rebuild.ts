import { createHash } from 'node:crypto';
import { giveReceipts, type Receipt } from '#bus';
import { type CatalogFile, findFiles, readContents } from '#catalog';
import type { Job, Writer } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { INDEX } from '../common/declarations.js';
import { readAtOnce } from '../common/read-at-once.js';
import { partsOf } from './parts.js';
import { measureFiles, saveParts } from './store.js';

const FILES_PER_PAGE = 500;
const MEASURE_TIMEOUT_MS = 10 * 60_000;
const CHARACTERS_PER_CHECKPOINT = 1_000_000;
/** What a file costs beyond its contents, in bytes of contents. */
const FILE_WEIGHT = 2000;
const TYPES = INDEX.dueTypes;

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

class UnreadableError extends Error {}

async function* contentsOf(job: Job, file: CatalogFile): AsyncGenerator<Buffer, void, void> {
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
  const pace = new CheckpointPace(CHARACTERS_PER_CHECKPOINT);

  /** Gives the reason if the file could not be read. */
  async function index(file: CatalogFile): Promise<string | undefined> {
    let part = 0;
    try {
      for await (const words of partsOf(contentsOf(job, file))) {
        job.gather(saveParts, { mediaId, fileId: file.id, part: part++, words });
        if (pace.isDue(words.length + 200)) await job.checkpoint({ ...position });
      }
      return undefined;
    } catch (error) {
      if (error instanceof UnreadableError) return error.message;
      throw error;
    }
  }

  /** Consolidate Depots may have moved the contents since their page was read. */
  async function indexIfMoved(file: CatalogFile, failure: string): Promise<string | undefined> {
    const [now] = await findFiles(job.sql, { mediaId, ids: [file.id], limit: 1 });
    if (!now || now.place?.depotId === file.place?.depotId) return failure;
    await job.checkpoint({ ...position });
    return index(now);
  }

  for (;;) {
    const page = { mediaId, types: TYPES, after: position.after, limit: FILES_PER_PAGE };
    const files = await findFiles(job.sql, page);
    if (files.length === 0) return { indexed: position.indexed, unreadable: position.unreadable };
    for (const file of files) {
      job.signal.throwIfAborted();
      let failure = await index(file);
      failure &&= await indexIfMoved(file, failure);
      if (failure) onUnreadable(file, failure);
      else job.gather(saveIndexed, { mediaId, fileId: file.id, outcome: 'done' });
      position[failure ? 'unreadable' : 'indexed']++;
      position.after = file.seq;
      position.done += file.size + FILE_WEIGHT;
      onProgress(Math.min(position.done / weight, 1));
    }
  }
}
