import { plural } from '#base';
import type { Sql } from '#bus';
import { countMediaRows, isErased, MEDIA_ROW_TABLES } from '#catalog';
import { NIL_GUID } from '#codec';
import {
  beginErasure,
  deleteMessages,
  deleteRows,
  deleteRowsIf,
  endErasure,
  hasClaims,
  isErasing,
  mediaStanding,
  ROWS_PER_COMMIT,
} from './media-store.js';
import { type Task, TaskFailure } from './task.js';

const MAX_ROUNDS = 50;

const figureOf = (table: string): string => (table === 'les.file' ? 'files' : 'rows');

/**
 * Removes a media's messages and rows. ETLs may be passing its work along all the while, so it goes
 * round until nothing of it is held, and one look at every queue and table finds nothing.
 */
export async function eraseMedia(task: Task, mediaId: string): Promise<void> {
  const { bus } = task;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    // Another run may have ended the erasure, and what is queued since then is a new load.
    if (!(await isErasing(bus.db, mediaId))) return;
    const held = await hasClaims(bus.db, mediaId);
    const counts = await task.job.waitFor(countMediaRows(bus, [mediaId]));
    const total = Object.values(counts).reduce((sum, count) => sum + count);
    if (total === 0 && !held) return task.commit((sql) => endErasure(sql, mediaId));

    let done = 0;
    const repeat = async (figure: string, remove: (sql: Sql) => Promise<number>) => {
      for (let removed = ROWS_PER_COMMIT; removed >= ROWS_PER_COMMIT; done += removed) {
        task.report(`Removing ${figure}`, round === 0 ? Math.min(done / total, 1) : 1);
        removed = await task.commit(async (sql) => {
          const count = (await isErasing(sql, mediaId)) ? await remove(sql) : 0;
          task.add({ [figure]: count });
          return count;
        });
      }
    };
    await repeat('messages', (sql) => deleteMessages(bus, sql, mediaId));
    for (const table of MEDIA_ROW_TABLES.filter((name) => counts[name])) {
      await repeat(figureOf(table), (sql) => deleteRows(sql, table, mediaId));
    }
  }
  throw new TaskFailure(
    `Something keeps sending work for the media ${mediaId}. Stop it, then run Clean Database.`,
  );
}

/** Removes rows that came after an erasure. It stops as soon as a queue holds work for the media. */
export async function removeLateRows(task: Task, mediaId: string): Promise<void> {
  for (const table of MEDIA_ROW_TABLES) {
    for (let removed = ROWS_PER_COMMIT; removed >= ROWS_PER_COMMIT;) {
      task.report(`Removing ${figureOf(table)}`);
      removed = await task.commit(async (sql) => {
        const count = await deleteRowsIf(sql, table, mediaId, () =>
          isErased(task.bus, sql, mediaId),
        );
        task.add({ [figureOf(table)]: count });
        return count;
      });
    }
  }
}

/** Contents stay, whether or not other media share them: Clean Database removes those that none has. */
export async function deleteMedia(task: Task, mediaId: string): Promise<string> {
  if (mediaId === NIL_GUID) throw new TaskFailure('The message names no media.');
  const standing = await mediaStanding(task, mediaId);
  await task.commit((sql) => beginErasure(sql, mediaId));
  await eraseMedia(task, mediaId);

  if (standing !== 'present' && !Object.values(task.figures).some(Boolean)) {
    return 'Nothing of this media was here.';
  }
  const files = plural(task.figure('files'), 'file');
  const rows = plural(task.figure('rows'), 'other row');
  const messages = plural(task.figure('messages'), 'queued message');
  return `Removed ${files}, ${rows} and ${messages}.`;
}
