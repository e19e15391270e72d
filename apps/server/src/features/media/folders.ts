import { constants, existsSync } from 'node:fs';
import { open, opendir, readlink, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import type { Folder } from '#contract';
import { allowedPath, HttpError, isConfined } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';

const MAX_ENTRIES = 1000;

function startingPlaces(actor: Actor, mediaFolders: string[]): Folder {
  const own =
    actor.role === 'administrator' ? [process.cwd(), homedir(), parse(homedir()).root] : [];
  const entries = [...new Set([...mediaFolders, ...own])].map((path) => ({
    name: path,
    path,
    kind: 'folder' as const,
  }));
  return { path: null, parent: null, entries, cut: false };
}

type Check = (path: string) => Promise<string>;

/** Lists `path`, which the system is given as `openAs`. */
async function list(
  path: string,
  openAs: string,
  check: Check,
): Promise<Pick<Folder, 'entries' | 'cut'>> {
  const entries: Folder['entries'] = [];
  for await (const entry of await opendir(openAs)) {
    if (entries.length === MAX_ENTRIES) return { entries, cut: true };
    const child = join(path, entry.name);
    // A link that leads where the caller may not go looks the same whatever is there.
    const target = entry.isSymbolicLink()
      ? await check(child)
          .then((allowed) => stat(allowed))
          .catch(() => entry)
      : entry;
    entries.push({ name: entry.name, path: child, kind: target.isDirectory() ? 'folder' : 'file' });
  }
  return { entries, cut: false };
}

/** The folder may have become a link since it was checked, so what was opened is checked too. */
async function listConfined(path: string, check: Check): ReturnType<typeof list> {
  if (!existsSync('/proc/self/fd')) return list(path, path, check).finally(() => check(path));
  const folder = await open(path, constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    const opened = `/proc/self/fd/${folder.fd}`;
    await check(await readlink(opened));
    return await list(path, opened, check);
  } finally {
    await folder.close();
  }
}

export async function browseFolder(
  actor: Actor,
  asked: string | undefined,
  mediaFolders: string[] = [],
): Promise<Folder> {
  if (!asked) return startingPlaces(actor, mediaFolders);
  const check: Check = (path) => allowedPath(actor, path, mediaFolders);
  const path = await check(asked);
  const listing = isConfined(actor) ? listConfined(path, check) : list(path, path, check);
  const { entries, cut } = await listing.catch(async (error: NodeJS.ErrnoException) => {
    if (error instanceof HttpError) throw error;
    await check(path);
    throw new HttpError(
      400,
      error.code === 'ENOTDIR' ? `${path} is not a folder.` : `Cannot list ${path}: ${error.code}`,
    );
  });
  entries.sort(
    (a, b) => b.kind.localeCompare(a.kind) || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const parent = dirname(path) === path ? null : await check(dirname(path)).catch(() => null);
  return { path, parent, entries, cut };
}
