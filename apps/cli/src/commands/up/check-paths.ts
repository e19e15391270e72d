import { access, constants } from 'node:fs/promises';
import { resolve } from 'node:path';
import { reasonOf } from '../../process/terminal.js';
import { typedPath } from '../../process/typed-path.js';
import { UsageError } from '../../process/usage-error.js';

/** The full paths, each once. Fails on the first that cannot be loaded. */
export async function checkPaths(given: string[]): Promise<string[]> {
  // An unset shell variable would otherwise load the current folder.
  if (given.includes('')) throw new UsageError('A path is empty.');
  // A second value after --webhooks ends up here, and "it does not exist" would repeat its key.
  if (given.some((path) => /(https?|postgres(ql)?):\/\/|"secret"|^secret=/i.test(path)))
    throw new UsageError(
      'An address or a secret stands in place of a path. Each value of a setting needs its own flag.',
    );
  const paths = [...new Set(given.map((path) => resolve(typedPath(path))))];
  for (const path of paths) {
    await access(path, constants.R_OK).catch((cause: NodeJS.ErrnoException) => {
      const missing = cause.code === 'ENOENT' || cause.code === 'ENOTDIR';
      const reason = missing ? 'it does not exist.' : reasonOf(cause);
      throw new Error(`Cannot load ${path}: ${reason}`, { cause });
    });
  }
  return paths;
}
