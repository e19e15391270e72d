import { describeFailure } from '../load/failure.js';
import { locationOf } from '../load/location.js';
import { resolveNamedPath } from '../load/named-path.js';
import { statWithoutLinks } from '../load/reach.js';
import { openFile } from '../load/read-file.js';
import { isConfinedRun } from './run-store.js';
import { type Task, TaskFailure } from './task.js';

/** Opens the file that a message names. The caller closes it. A pipe or a device is refused unopened. */
export async function openNamedFile(task: Task, path: string): Promise<number> {
  if (path === '') throw new TaskFailure('The message names no file.');
  const confined = await isConfinedRun(task.bus.db, task.job.id);
  try {
    const real = await resolveNamedPath(path, confined);
    if (statWithoutLinks(real).isFile()) return openFile(locationOf(real));
  } catch (error) {
    throw new TaskFailure(`${path} cannot be read: ${describeFailure(error)}.`);
  }
  throw new TaskFailure(`${path} is not a file.`);
}
