import { stat } from 'node:fs/promises';
import { describeFailure } from '../load/failure.js';
import { TaskFailure } from './task.js';

/** The size of the file that a message names. Opening anything else, such as a pipe, could hang. */
export async function sizeOfNamedFile(path: string): Promise<number> {
  if (path === '') throw new TaskFailure('The message names no file.');
  const found = await stat(path).catch((error: unknown) => {
    throw new TaskFailure(`${path} cannot be read: ${describeFailure(error)}.`);
  });
  if (!found.isFile()) throw new TaskFailure(`${path} is not a file.`);
  return found.size;
}
