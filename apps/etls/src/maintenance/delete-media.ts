import { plural } from '#base';
import type { Sql } from '#bus';
import { countMediaRows, MEDIA_ROW_TABLES } from '#catalog';
import { NIL_GUID } from '#codec';
import {
  deleteMessages,
  deleteRows,
  hasClaims,
  markDeleted,
  mediaStanding,
  ROWS_PER_COMMIT,
} from './media-store.js';
import { type Task, TaskFailure } from './task.js';

const MAX_ROUNDS = 50;

/**
 * Removes a media's messages and rows. ETLs may be passing its work along all the while, so it goes
 * round until nothing of it is held, and one look at every queue and table finds nothing.
 */
export async function eraseMedia(task: Task, mediaId: string): Promise<void> {
  const { bus } = task;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const held = await hasClaims(bus.db, mediaId);
    const counts = await task.ask((sql) => countMediaRows(bus, sql, [mediaId]));
    const total = Object.values(counts).reduce((sum, count) => sum + count);
    if (total === 0 && !held) return;

    let done = 0;
    const repeat = async (figure: string, remove: (sql: Sql) => Promise<number>) => {
      for (let removed = ROWS_PER_COMMIT; removed >= ROWS_PER_COMMIT; done += removed) {
        task.report(`Removing ${figure}`, round === 0 ? Math.min(done / total, 1) : 1);
        removed = await task.commit(async (sql) => {
          const count = await remove(sql);
          task.add({ [figure]: count });
          return count;
        });
      }
    };
    await repeat('messages', (sql) => deleteMessages(bus, sql, mediaId));
    for (const table of MEDIA_ROW_TABLES.filter((name) => counts[name])) {
      await repeat(table === 'les.file' ? 'files' : 'rows', (sql) =>
        deleteRows(sql, table, mediaId),
      );
    }
  }
  throw new TaskFailure(
    `Something keeps sending work for the media ${mediaId}. Stop it, then run Clean Database.`,
  );
}

/** Contents stay, whether or not other media share them: Clean Database removes those that none has. */
export async function deleteMedia(task: Task, mediaId: string): Promise<string> {
  if (mediaId === NIL_GUID) throw new TaskFailure('The message names no media.');
  const standing = await mediaStanding(task, mediaId);
  await task.commit((sql) => markDeleted(sql, mediaId));
  await eraseMedia(task, mediaId);

  if (standing !== 'present' && !Object.values(task.figures).some(Boolean)) {
    return 'Nothing of this media was here.';
  }
  const files = plural(task.figure('files'), 'file');
  const rows = plural(task.figure('rows'), 'other row');
  const messages = plural(task.figure('messages'), 'queued message');
  return `Removed ${files}, ${rows} and ${messages}.`;
}
