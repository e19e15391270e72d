import { lstat, readlink, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unquoted } from '#base';
import { NO_MEDIA_FOLDERS } from '#contract';
import type { Actor } from '../store/access/directory.js';
import { HttpError } from './problem.js';

const OUTSIDE =
  'Only an administrator may name a path outside the media folders. ' +
  'Ask one to add its folder to --media-folders.';

/** As many as Linux follows. */
const MOST_LINKS = 40;

function isInside(folder: string, path: string): boolean {
  const rest = relative(folder, path);
  return rest !== '..' && !rest.startsWith(`..${sep}`) && !isAbsolute(rest);
}

/** Whether the paths that they name must stay within the media folders. */
export const isConfined = ({ role }: Actor): boolean => role !== 'administrator';

/**
 * The path without links, or null if it ever leaves the folders. It looks at nothing outside them,
 * so the answer cannot depend on what exists there.
 */
async function followWithin(folders: string[], path: string): Promise<string | null> {
  const real = await Promise.all(folders.map((folder) => realpath(folder).catch(() => folder)));
  const names = [...folders, ...real];
  let wanted = resolve(path);
  for (let links = 0; links <= MOST_LINKS; links++) {
    // The innermost comes first, since it may be a link out of another.
    const [start] = names
      .filter((name) => isInside(name, wanted))
      .sort((a, b) => b.length - a.length);
    if (start === undefined) return null;
    let reached = real[names.indexOf(start) % real.length]!;
    const rest = relative(start, wanted).split(sep);
    for (let name; ;) {
      if ((name = rest.shift()) === undefined) return reached;
      const next = join(reached, name);
      if ((await lstat(next)).isSymbolicLink()) {
        wanted = resolve(reached, await readlink(next), ...rest);
        break;
      }
      reached = next;
    }
  }
  throw Object.assign(new Error('Too many links'), { code: 'ELOOP' });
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
  const finding = isConfined(actor)
    ? followWithin(mediaFolders, path)
    : stat(path).then(() => resolve(path));
  const allowed = await finding.catch(({ code }: NodeJS.ErrnoException) => {
    const missing = code === 'ENOENT' || code === 'ENOTDIR';
    throw new HttpError(
      400,
      missing ? `There is no such file or folder: ${path}` : `Cannot reach ${path}: ${code}`,
    );
  });
  if (allowed === null)
    throw new HttpError(403, mediaFolders.length > 0 ? OUTSIDE : NO_MEDIA_FOLDERS);
  return allowed;
}
