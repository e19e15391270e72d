import { plural } from '#base';
import { rebuildIndex } from '../index/rebuild.js';
import { requireMedia } from './require-media.js';
import { type Task, TaskFailure } from './task.js';

/** Rebuilds the search index of each media. Says what it did, and whether a file was unreadable. */
export async function reindex(
  task: Task,
  mediaIds: string[],
): Promise<{ text: string; whole: boolean }> {
  let indexed = 0;
  let unreadable = 0;
  let first = '';
  for (const [done, mediaId] of mediaIds.entries()) {
    const rebuilt = await rebuildIndex(
      task.job,
      mediaId,
      ({ path }, reason) => (first ||= `, such as ${path} (${reason})`),
      (fraction) => task.report('Indexing text files', (done + fraction) / mediaIds.length),
    );
    indexed += rebuilt.indexed;
    unreadable += rebuilt.unreadable;
  }
  Object.assign(task.figures, { indexed, unreadable });
  const missed = unreadable ? ` Could not read ${plural(unreadable, 'text file')}${first}.` : '';
  return { text: `Indexed ${plural(indexed, 'text file')}.${missed}`, whole: unreadable === 0 };
}

export async function reindexMedia(task: Task, mediaId: string): Promise<string> {
  await requireMedia(task, mediaId);
  const { text, whole } = await reindex(task, [mediaId]);
  if (!whole) throw new TaskFailure(text);
  return text;
}
