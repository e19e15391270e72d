import { realpath } from 'node:fs/promises';
import { statWithoutLinks } from './reach.js';

/**
 * Where a path in a message leads. A confined one had no link in it when it was checked against the
 * media folders, so one that is there now may lead out of them, and is refused.
 */
export async function resolveNamedPath(path: string, confined = false): Promise<string> {
  if (!confined) return realpath(path);
  statWithoutLinks(path);
  return path;
}
