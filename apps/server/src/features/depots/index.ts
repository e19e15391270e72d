import { routes, type DepotFolder } from '#contract';
import type { Context, Feature } from '../../context/index.js';
import { endpoint } from '../../http/index.js';
import { readDepotFolders, saveDepotFolders } from '../../store/index.js';
import { diskReader } from './disk.js';
import { judgeSpace, PACE_WINDOW_MS, type Sample } from './judge-space.js';
import { foldersInUse } from './store.js';

export function depots({ bus: { db }, options: { depotDir, lowSpaceBytes } }: Context): Feature {
  const readDisk = diskReader();
  let history = new Map<string, Sample[]>();

  async function measure(): Promise<void> {
    const { now, folders } = await foldersInUse(db);
    if (depotDir && !folders.some(({ path }) => path === depotDir))
      folders.push({ path: depotDir });
    const before = await readDepotFolders(db);
    const [at, measuredAt] = [now.getTime(), now.toISOString()];
    const kept = new Map<string, Sample[]>();
    const measured: DepotFolder[] = [];
    for (const folder of folders.sort((a, b) => a.path.localeCompare(b.path))) {
      const { path } = folder;
      const disk = await readDisk(folder);
      if ('error' in disk) {
        measured.push({ path, space: null, error: disk.error, measuredAt });
        continue;
      }
      const recent = (history.get(path) ?? []).filter((old) => at - old.at <= PACE_WINDOW_MS);
      const samples = [...recent, { ...disk, at }];
      kept.set(path, samples);
      const wasLow = before.some((old) => old.path === path && old.space?.low);
      const space = judgeSpace(samples, wasLow, lowSpaceBytes);
      measured.push({ path, space, error: null, measuredAt });
    }
    history = kept;
    await saveDepotFolders(db, measured);
  }

  return {
    endpoints: [
      endpoint(routes.listDepotFolders, async () => ({
        items: await readDepotFolders(db),
        next: null,
      })),
    ],
    topics: { 'depot-folders': readDepotFolders },
    leaderTasks: [{ everyMs: 5000, run: measure }],
  };
}
