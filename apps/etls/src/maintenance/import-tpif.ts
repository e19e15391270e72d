import { formatBytes, plural } from '#base';
import { findHeldContents, isIntact, readableDepotSize } from '#catalog';
import type { MaintenanceMessage } from '#codec';
import { Copier } from './copier.js';
import { countMissing, depotsOf } from './depot-store.js';
import { reindex } from './reindex-media.js';
import { requireMedia } from './require-media.js';
import { type Task, TaskFailure } from './task.js';
import { readTpif, type TpifEntry } from './tpif-reader.js';

type Import = Extract<MaintenanceMessage, { task: 'import-tpif' }>;

async function mediaOfTarget(task: Task, { target, targetId }: Import): Promise<string[]> {
  if (target === 'media') {
    await requireMedia(task, targetId);
    return [targetId];
  }
  const mediaIds = await task.directory.mediaIn(task.bus.db, targetId);
  if (mediaIds.length > 0) return mediaIds;
  throw new TaskFailure(`There is no investigation ${targetId}, or it has no media.`);
}

/** Restores what these entries can. Yields the path of each file whose entry is needed but wrong. */
async function* restore(
  task: Task,
  copier: Copier,
  mediaIds: string[],
  entries: TpifEntry[],
): AsyncGenerator<string> {
  const md5s = entries.map(({ md5 }) => md5);
  const held = await findHeldContents(task.bus.db, mediaIds, md5s);
  for (const entry of entries) {
    for (const contents of held.filter(({ md5 }) => md5 === entry.md5)) {
      const report = (doing: string) => () =>
        task.report(`${doing} ${contents.path}`, entry.position);
      if (await isIntact(contents, report('Checking'))) continue;
      const outcome =
        entry.size === contents.size
          ? await copier.copy(contents, entry.read(), report('Restoring'))
          : 'damaged';
      if (outcome === 'damaged') yield contents.path;
    }
  }
}

async function countStillMissing(task: Task, mediaIds: string[]): Promise<number> {
  const sizes = new Map<string, number>();
  for (const depot of await task.ask((sql) => depotsOf(sql, mediaIds))) {
    sizes.set(depot.depotId, await task.job.waitFor(readableDepotSize(depot)));
  }
  return task.ask((sql) => countMissing(sql, mediaIds, sizes));
}

/** Contents count as missing when their depot is gone or cut short, or their bytes have changed. */
export async function importTpif(task: Task, message: Import, depotDir: string): Promise<string> {
  const mediaIds = await mediaOfTarget(task, message);
  const copier = new Copier(task, depotDir);
  let firstDamaged: string | undefined;
  let damaged = 0;
  try {
    for await (const entries of readTpif(task, message.path)) {
      for await (const path of restore(task, copier, mediaIds, entries)) {
        firstDamaged ??= path;
        damaged++;
      }
      await copier.commit();
    }
  } finally {
    await copier.close();
  }

  const missing = await countStillMissing(task, mediaIds);
  Object.assign(task.figures, { contents: task.figure('contents'), missing, damaged });
  const restored = task.figure('contents');
  const said = [
    damaged > 0 &&
      `The TPIF's copy of ${plural(damaged, 'file')} fails its MD5, such as ${firstDamaged}.`,
    restored > 0
      ? `Restored the contents of ${plural(restored, 'file')} (${formatBytes(task.figure('bytes'))}).`
      : 'Nothing was restored.',
    missing > 0 && `The contents of ${plural(missing, 'file')} are still missing.`,
    restored + missing + damaged === 0 && 'No contents were missing.',
    message.reindex && (await reindex(task, mediaIds)).text,
  ];
  const text = said.filter(Boolean).join(' ');
  if (damaged > 0) throw new TaskFailure(text);
  return text;
}
