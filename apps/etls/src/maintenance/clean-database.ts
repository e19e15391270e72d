import { formatBytes, plural } from '#base';
import { findDeletedLeftovers } from '#catalog';
import { eraseMedia, removeLateRows } from './delete-media.js';
import { removeUnusedContents } from './depot-store.js';
import { isErasing } from './media-store.js';
import type { Task } from './task.js';

export async function cleanDatabase(task: Task): Promise<string> {
  for (const mediaId of await task.job.waitFor(findDeletedLeftovers(task.bus))) {
    if (await isErasing(task.bus.db, mediaId)) await eraseMedia(task, mediaId);
    else await removeLateRows(task, mediaId);
  }

  for (let after: string | null = ''; after !== null;) {
    const from: string = after;
    // MD5s are spread evenly, so the one in hand tells how far we are.
    task.report('Removing unused contents', parseInt(`0${from.slice(0, 4)}`, 16) / 0x10000);
    after = await task.commit(async (sql) => {
      const { next, ...removed } = await removeUnusedContents(sql, from);
      task.add(removed);
      return next;
    });
  }

  const contents = task.figure('contents');
  const leftovers = task.figure('files') + task.figure('rows') + task.figure('messages');
  const done = [
    contents > 0 &&
      `Removed ${plural(contents, 'record')} of contents that no file has (${formatBytes(task.figure('bytes'))} in depots).`,
    leftovers > 0 && `Removed ${plural(leftovers, 'row')} left by deleted media.`,
  ];
  return done.filter(Boolean).join(' ') || 'Nothing needed removing.';
}
