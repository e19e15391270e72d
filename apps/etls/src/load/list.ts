import { lstatSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { LoadMessage } from '#codec';
import type { Job } from '#etl';
import { describer } from './describe.js';
import { reach } from './reach.js';
import { Sampler } from './sample.js';
import { saveListing, saveSource, type Source } from './store.js';
import { walk, type Entry } from './walk.js';

const FILES_PER_ROW = 10_000;
const REPORT_EVERY_MS = 100;

function sizeOf(entry: Entry): number {
  try {
    return reach(entry.location, (path) => lstatSync(path).size);
  } catch {
    // The load itself will report the file.
    return 0;
  }
}

/** Records what a source holds before any of it is read. The closing audit holds the catalog against that. */
export async function listSource(
  job: Job<LoadMessage>,
  root: string,
  ownFolders: string[],
): Promise<Source> {
  const { mediaId, routeId = job.bus.routeId } = job.message;
  const describe = describer(mediaId);
  const sampler = new Sampler();
  let [entries, files, bytes, reportedAt] = [0, 0, 0, performance.now()];
  let unsaved: { id: string; path: string }[] = [];
  let isExplained = false;

  async function save(size: Source['size']): Promise<Source> {
    const [source, listed] = [{ root, sample: sampler.read(), size }, unsaved];
    unsaved = [];
    job.write(async (sql) => {
      await saveSource(sql, mediaId, routeId, source);
      await saveListing(sql, mediaId, listed);
    });
    await job.checkpoint({ listed: entries });
    return source;
  }

  for (const entry of walk(root, ownFolders)) {
    const file = describe(entry);
    entries++;
    isExplained ||= !entry.parent && file.problem !== undefined;
    if (entry.kind === 'file') {
      files++;
      bytes += sizeOf(entry);
      sampler.add(entry.location);
      if (unsaved.push(file) === FILES_PER_ROW) await save(null);
    }
    if (performance.now() - reportedAt < REPORT_EVERY_MS) continue;
    job.progress({ subject: `Listing ${file.path}` });
    // The walk is synchronous, and the heartbeat needs its turn.
    await nextTurn();
    job.signal.throwIfAborted();
    reportedAt = performance.now();
  }
  if (files === 0 && !isExplained)
    job.problem({
      path: root,
      reason: 'It holds no file. If it is a drive, it may not be mounted.',
    });
  return save({ entries, files, bytes });
}
