import { unlink } from 'node:fs/promises';
import { formatBytes, plural } from '#base';
import { findMarkedFiles, MARK } from '#catalog';
import { type Task, TaskFailure } from './task.js';

export async function deleteDepots(task: Task, folders: string[]): Promise<string> {
  let needed = 0;
  let refused = 0;
  let firstRefusal: string | undefined;

  async function deleteAll(): Promise<void> {
    for await (const file of findMarkedFiles(task.bus.db, folders)) {
      task.report(`Deleting ${file.path}`);
      if (file.needed) {
        needed++;
        continue;
      }
      await unlink(file.path).then(
        () => task.add({ files: 1, bytes: file.bytes }),
        (error: NodeJS.ErrnoException) => {
          if (error.code === 'ENOENT') return;
          firstRefusal ??= error.message;
          refused++;
        },
      );
    }
  }
  // Searching a large folder, or deleting a large file, gives nothing to report for a while.
  await task.job.waitFor(deleteAll());

  const files = task.figure('files');
  const deleted = files
    ? `Deleted ${plural(files, 'file')} (${formatBytes(task.figure('bytes'))}).`
    : `No ${MARK} file was deleted.`;
  const kept = needed
    ? ` Kept ${plural(needed, 'depot')} whose contents the catalog still needs.`
    : '';
  if (!firstRefusal) return deleted + kept;
  throw new TaskFailure(
    `Could not delete ${plural(refused, 'file')} (${firstRefusal}). ${deleted}${kept}`,
  );
}
