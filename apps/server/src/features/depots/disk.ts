import { statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '#bus';
import type { Folder } from './store.js';

export interface Disk {
  freeBytes: number;
  totalBytes: number;
}

type Reading = Disk | { error: string };

const ANSWER_WITHIN_MS = 5000;

async function read({ path, depot }: Folder): Promise<Reading> {
  try {
    const { bavail, blocks, bsize } = await statfs(depot ?? path);
    if (blocks === 0) return { error: 'Its file system does not give its size.' };
    return { freeBytes: bavail * bsize, totalBytes: blocks * bsize };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') return { error: describeError(error) };
    // A folder that has no depot yet will be made inside the nearest one that exists.
    if (!depot && dirname(path) !== path) return read({ path: dirname(path) });
    return { error: 'It is not mounted at this path on the machine of the leading Les.' };
  }
}

/** Measures a folder's disk. A share that hangs holds one of Node's few file threads, so it is not asked twice. */
export function diskReader(): (folder: Folder) => Promise<Reading> {
  const unanswered = new Set<string>();
  const silent = { error: 'Its file system does not answer.' };
  return async (folder) => {
    if (unanswered.has(folder.path)) return silent;
    unanswered.add(folder.path);
    const reading = read(folder).finally(() => unanswered.delete(folder.path));
    return Promise.race([reading, sleep(ANSWER_WITHIN_MS, silent, { ref: false })]);
  };
}
