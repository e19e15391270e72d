import { opendir, stat } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, parse } from 'node:path';
import type { Folder } from '#contract';
import { allowedPath, HttpError } from '../../http/index.js';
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

export async function browseFolder(
  actor: Actor,
  asked: string | undefined,
  mediaFolders: string[] = [],
): Promise<Folder> {
  if (!asked) return startingPlaces(actor, mediaFolders);
  const path = await allowedPath(actor, asked, mediaFolders);
  const listing = await opendir(path).catch((error: NodeJS.ErrnoException) => {
    throw new HttpError(
      400,
      error.code === 'ENOTDIR' ? `${path} is not a folder.` : `Cannot list ${path}: ${error.code}`,
    );
  });
  const entries: Folder['entries'] = [];
  let cut = false;
  for await (const entry of listing) {
    if ((cut = entries.length === MAX_ENTRIES)) break;
    const child = join(path, entry.name);
    const target = entry.isSymbolicLink() ? await stat(child).catch(() => entry) : entry;
    entries.push({ name: entry.name, path: child, kind: target.isDirectory() ? 'folder' : 'file' });
  }
  entries.sort(
    (a, b) => b.kind.localeCompare(a.kind) || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const parent =
    dirname(path) === path
      ? null
      : await allowedPath(actor, dirname(path), mediaFolders).catch(() => null);
  return { path, parent, entries, cut };
}
