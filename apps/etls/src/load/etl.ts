import { readPlan } from '#bus';
import { type ContentStore, makeDepotFolder, type NewFile, saveFiles } from '#catalog';
import type { LoadMessage } from '#codec';
import { BlockedError, defineEtl, type EtlDefinition, type Job } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { IDENTIFY, LOAD } from '../common/declarations.js';
import type { EtlFolders } from '../common/folders.js';
import { storing } from '../common/storing.js';
import { describer } from './describe.js';
import { describeFailure } from './failure.js';
import { listSource } from './list.js';
import { Meter } from './meter.js';
import { resolveNamedPath } from './named-path.js';
import { LinkError, statWithoutLinks } from './reach.js';
import { readFile } from './read-file.js';
import { compareSample } from './sample.js';
import { findKnown, findSource, setRemark, type Source } from './store.js';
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

const CHANGES = {
  gone: 'has gone',
  other: 'holds other files than it did when the load began',
  linked: 'is now reached through a link, which was not followed',
};

function findChange({ root, sample }: Source): keyof typeof CHANGES | 'same' {
  try {
    statWithoutLinks(root);
  } catch (error) {
    return error instanceof LinkError ? 'linked' : 'gone';
  }
  return compareSample(sample);
}

/** Throws, and so stalls the load, unless the source is still the one that was listed. */
function requireSource(source: Source): void {
  const change = findChange(source);
  if (change === 'same') return;
  throw new BlockedError(
    `The source ${source.root} ${CHANGES[change]}. The load goes on once it is back.`,
  );
}

/** Lists the source on a first try. A later one must find the same source again. */
async function openSource(job: Job<LoadMessage>, own: string[]): Promise<Source> {
  const { mediaId, path } = job.message;
  const known = await findSource(job.sql, mediaId);
  if (known && job.resumeFrom !== undefined) {
    requireSource(known);
    if (!known.size) return listSource(job, known.root, own);
    // It shows that the load is blocked no longer.
    await job.checkpoint(job.resumeFrom);
    return known;
  }
  const plan = await readPlan(job.sql, mediaId);
  const root = await resolveNamedPath(path, plan?.confined).catch((error: unknown) => {
    throw new Error(`${path} cannot be loaded: ${describeFailure(error)}.`);
  });
  return listSource(job, root, own);
}

/**
 * Every try walks the whole tree and passes over what the catalog has. That needs no saved
 * position, which a folder that lists in another order would make wrong.
 */
async function load(job: Job<LoadMessage>, store: ContentStore, folders: EtlFolders) {
  // It must exist to be recognised when the walk comes to it.
  await makeDepotFolder(folders.depotDir);
  const own = [folders.dataDir, folders.depotDir];
  const source = await openSource(job, own);
  const describe = describer(job.message.mediaId);
  const pace = new CheckpointPace(ENTRIES_PER_CHECKPOINT);
  const meter = new Meter(job, source.size!);
  const onBytes = (count: number) => {
    job.signal.throwIfAborted();
    meter.addBytes(count);
  };
  let walked = 0;

  async function save(entry: Entry, file: NewFile): Promise<void> {
    if (entry.kind === 'file') Object.assign(file, await readFile(entry.location, store, onBytes));
    job.signal.throwIfAborted();
    // A drive that went away must not have its files catalogued as unreadable.
    if (file.problem) requireSource(source);
    file.sendTo = IDENTIFY.queue;
    job.gather(saveFiles, file);
    if (pace.isDue()) await job.checkpoint({ walked });
  }

  for (const entries of inGroups(walk(source.root, own), ENTRIES_PER_LOOKUP)) {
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
        requireSource(source);
        if (earlier?.remark !== file.problem) reportLateFailure(job, file, file.problem);
      } else if (earlier) onBytes(earlier.size);
      else await save(entry, file);
      meter.addEntry();
      walked++;
    }
  }
  if (walked < source.size!.entries) requireSource(source);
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
