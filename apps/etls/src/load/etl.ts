import { mkdir, realpath } from 'node:fs/promises';
import { type ContentStore, type NewFile, saveFiles } from '#catalog';
import type { LoadMessage } from '#codec';
import { defineEtl, type EtlDefinition, type Job } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { IDENTIFY, LOAD } from '../common/declarations.js';
import type { EtlFolders } from '../common/folders.js';
import { storing } from '../common/storing.js';
import { describer } from './describe.js';
import { describeFailure } from './failure.js';
import { Meter } from './meter.js';
import { readFile } from './read-file.js';
import { findKnown, setRemark } from './store.js';
import { type Entry, walk } from './walk.js';

const ENTRIES_PER_LOOKUP = 250;
const ENTRIES_PER_CHECKPOINT = 2000;

function* inGroups<T>(items: Iterable<T>, size: number): Generator<T[]> {
  let group: T[] = [];
  for (const item of items) {
    if (group.push(item) < size) continue;
    yield group;
    group = [];
  }
  if (group.length > 0) yield group;
}

/** A folder that is in the catalog already has failed, so part of it may never be seen. */
function reportLateFailure(job: Job, { id, path }: NewFile, reason: string): void {
  job.problem({ fileId: id, path, reason });
  job.write((sql) => setRemark(sql, id, reason));
}

/**
 * Every try walks the whole tree and passes over what the catalog has. That needs no saved
 * position, which a folder that lists in another order would make wrong.
 */
async function load(job: Job<LoadMessage>, store: ContentStore, folders: EtlFolders) {
  const { mediaId, path } = job.message;
  const root = await realpath(path).catch((error: unknown) => {
    throw new Error(`${path} cannot be loaded: ${describeFailure(error)}.`);
  });
  // It must exist to be recognised when the walk comes to it.
  await mkdir(folders.depotDir, { recursive: true });
  const own = [folders.dataDir, folders.depotDir];
  const describe = describer(mediaId);
  const pace = new CheckpointPace(ENTRIES_PER_CHECKPOINT);
  const meter = new Meter(job, walk(root, own));
  const onBytes = (count: number) => {
    job.signal.throwIfAborted();
    meter.addBytes(count);
  };

  async function save(entry: Entry, file: NewFile): Promise<void> {
    if (entry.kind === 'file') Object.assign(file, await readFile(entry.location, store, onBytes));
    job.signal.throwIfAborted();
    file.sendTo = IDENTIFY.queue;
    job.gather(saveFiles, file);
    if (pace.isDue()) await job.checkpoint();
  }

  try {
    for (const entries of inGroups(walk(root, own), ENTRIES_PER_LOOKUP)) {
      const files = entries.map(describe);
      const known = await findKnown(
        job.sql,
        files.map((file) => file.id),
      );
      for (const [index, entry] of entries.entries()) {
        const file = files[index]!;
        const earlier = known.get(file.id);
        meter.subject = file.path;
        if (file.problem && (earlier || entry.failedMidway)) {
          if (earlier?.remark !== file.problem) reportLateFailure(job, file, file.problem);
        } else if (earlier) onBytes(earlier.size);
        else await save(entry, file);
        meter.addEntry();
      }
    }
  } finally {
    meter.close();
  }
}

/** Reads a folder or a file into the catalog and a depot, and sends each file to Identify. */
export function loadEtl(folders: EtlFolders): EtlDefinition<LoadMessage> {
  return defineEtl<LoadMessage>({
    ...LOAD,
    kinds: ['load'],
    batchSize: 1,
    ...storing<LoadMessage>(folders.depotDir, (job, store) => load(job, store, folders)),
  });
}
