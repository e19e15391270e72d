import { realpath } from 'node:fs/promises';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { unquoted } from '#base';
import { NO_MEDIA_FOLDERS } from '#contract';
import type { Actor } from '../store/access/directory.js';
import { HttpError } from './problem.js';

const OUTSIDE =
  'Only an administrator may name a path outside the media folders. ' +
  'Ask one to add its folder to --media-folders.';

function isInside(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest !== '..' && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

/**
 * Checks a path on this machine that a caller has named. An administrator may name any; anyone else
 * only one that lies under a media folder once links are followed, and learns nothing of any other.
 */
export async function allowedPath(
  actor: Actor,
  given: string,
  mediaFolders: string[] = [],
): Promise<string> {
  // No absolute path starts with a quote, so nothing is mistaken.
  const path = unquoted(given);
  if (!isAbsolute(path)) throw new HttpError(400, `The path must be absolute: ${path}`);
  const real = await realpath(path).catch((error: NodeJS.ErrnoException) => error);
  if (actor.role !== 'administrator') {
    const followed = await Promise.all(
      mediaFolders.map((folder) => realpath(folder).catch(() => folder)),
    );
    const allowed =
      typeof real === 'string'
        ? followed.some((folder) => isInside(folder, real))
        : mediaFolders.some((folder) => isInside(folder, path));
    if (!allowed) throw new HttpError(403, mediaFolders.length > 0 ? OUTSIDE : NO_MEDIA_FOLDERS);
  }
  if (typeof real === 'string') return actor.role === 'administrator' ? resolve(path) : real;
  const missing = real.code === 'ENOENT' || real.code === 'ENOTDIR';
  throw new HttpError(
    400,
    missing ? `There is no such file or folder: ${path}` : `Cannot reach ${path}: ${real.code}`,
  );
}
