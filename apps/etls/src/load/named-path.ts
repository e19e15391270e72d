import { realpathSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { statWithoutLinks } from './reach.js';

/**
 * Where a path in a message leads. A confined one had no link in it when it was checked against the
 * media folders, so one that is there now may lead out of them, and is refused.
 */
export async function resolveNamedPath(path: string, confined = false): Promise<string> {
  if (!confined) {
    return realpath(path).catch((error: NodeJS.ErrnoException) => {
      // Some drivers that mount images on Windows cannot say, so Node follows the links itself.
      if (error.code !== 'EISDIR') throw error;
      return realpathSync(path);
    });
  }
  statWithoutLinks(path);
  return path;
}
