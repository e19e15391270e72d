import { rename } from 'node:fs/promises';
import { formatBytes, plural } from '#base';
import {
  isNamedByMessage,
  MARK,
  planConsolidation,
  readContents,
  retireDepot,
  type SurveyedDepot,
} from '#catalog';
import { Copier } from './copier.js';
import { contentsIn, forgetDepot, retiredDepots } from './depot-store.js';
import { type Task, TaskFailure } from './task.js';

/** Copies a depot's contents out. Yields the MD5 of each that could not be. */
async function* empty(
  task: Task,
  copier: Copier,
  depot: SurveyedDepot,
  onRead: (bytes: number) => void,
): AsyncGenerator<string> {
  for (let after = -1; ;) {
    const page = await contentsIn(task.bus.db, depot.id, after);
    if (page.length === 0) return copier.commit();
    for (const contents of page) {
      after = contents.offset;
      const source = readContents(
        { depotId: depot.id, depotPath: depot.path, offset: after },
        contents.size,
      );
      if ((await copier.copy(contents, source, onRead)) !== 'copied') yield contents.md5;
    }
  }
}

/** Also finishes what an earlier run left between retiring a depot and renaming it. */
async function renameRetired(task: Task): Promise<void> {
  for (const { id, path } of await retiredDepots(task.bus.db)) {
    task.report(`Renaming ${path}`, 1);
    await rename(path, path + MARK).catch((error: NodeJS.ErrnoException) => {
      if (error.code !== 'ENOENT') throw error;
    });
    await task.commit(async (sql) => {
      await forgetDepot(sql, id);
      task.add({ depots: 1 });
    });
  }
}

function describe(task: Task, leftAlone: { reason: string }[]): string {
  const copied = `${plural(task.figure('contents'), 'file')} (${formatBytes(task.figure('bytes'))})`;
  const reasons = leftAlone.map(({ reason }) => reason);
  return [
    task.figure('depots') + task.figure('contents') > 0
      ? `Copied the contents of ${copied}, and renamed ${plural(task.figure('depots'), 'depot')} ${MARK}.`
      : 'No depot was consolidated.',
    ...[...new Set(reasons)].map((reason) => {
      const count = reasons.filter((other) => other === reason).length;
      return `Left ${plural(count, 'depot')} alone: ${reason}.`;
    }),
  ].join(' ');
}

export async function consolidateDepots(task: Task, depotDir: string): Promise<string> {
  const { bus } = task;
  task.report('Choosing depots');
  const { depots, leftAlone } = await task.job.waitFor(planConsolidation(bus));
  const total = depots.reduce((sum, depot) => sum + depot.liveBytes, 0);
  const copier = new Copier(task, depotDir);
  let firstDamage: string | undefined;
  let damaged = 0;
  let before = 0;
  try {
    for (const depot of depots) {
      let read = 0;
      const onRead = (bytes: number) =>
        task.report(`Copying from ${depot.path}`, (before + (read += bytes)) / total);
      const damagedBefore = damaged;
      for await (const md5 of empty(task, copier, depot, onRead)) {
        firstDamage ??= `${md5} in ${depot.path}`;
        damaged++;
      }
      before += depot.liveBytes;
      const retired = await task.commit((sql) =>
        retireDepot(sql, depot.id, () => isNamedByMessage(bus, sql, depot)),
      );
      if (retired) continue;
      const reason =
        damaged > damagedBefore ? 'it is damaged' : 'a load or a backup began to use it';
      leftAlone.push({ path: depot.path, reason });
    }
  } finally {
    await copier.close();
  }
  await renameRetired(task);

  Object.assign(task.figures, { leftAlone: leftAlone.length, damaged });
  if (!firstDamage) return describe(task, leftAlone);
  throw new TaskFailure(
    `The contents of ${plural(damaged, 'file')} cannot be read or fail their MD5, such as ${firstDamage}. ` +
      `Restore them from a TPIF. ${describe(task, leftAlone)}`,
  );
}
