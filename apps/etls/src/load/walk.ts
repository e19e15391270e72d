import { type Dirent, lstatSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { FileKind } from '#catalog';
import { locationBelow, locationOf } from './location.js';
import { otherParts } from './other-parts.js';
import { openFolder, type OpenFolder, reach } from './reach.js';

export interface Entry {
  parent?: Entry;
  /** Bytes, since a name need not be text. */
  name: Buffer;
  location: Buffer;
  kind: FileKind;
  modifiedAt?: Date;
  /** A folder of Les's own, which is not entered. */
  isOwn?: boolean;
  /** Why a folder could not be listed. */
  failure?: unknown;
  /** The folder has come before, and its listing has failed since. */
  failedMidway?: boolean;
}

interface Listing {
  folder: Entry;
  dir?: OpenFolder;
  ahead: Dirent[];
}

/** Most folders are read whole and closed at once, so that depth costs no file descriptors. */
const READ_AHEAD = 256;

export function kindOf(entry: Dirent | Stats): FileKind {
  if (entry.isFile()) return 'file';
  if (entry.isDirectory()) return 'folder';
  if (entry.isSymbolicLink()) return 'link';
  if (entry.isSocket()) return 'socket';
  return entry.isFIFO() ? 'fifo' : 'device';
}

const kindAt = (path: string): FileKind =>
  kindOf(reach(locationOf(path), (reached) => lstatSync(reached)));

/** Knows a folder under any of its names. */
function identities(folders: string[]): Set<string> {
  const found = folders.map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return new Set(found.flatMap((stats) => (stats?.ino ? `${stats.dev}:${stats.ino}` : [])));
}

function readAhead(listing: Listing): void {
  while (listing.dir && listing.ahead.length < READ_AHEAD) {
    const dirent = listing.dir.readSync();
    if (dirent) listing.ahead.push(dirent);
    else close(listing);
  }
}

function close(listing: Listing): void {
  const { dir } = listing;
  listing.dir = undefined;
  dir?.closeSync();
}

function open(folder: Entry, own: Set<string>): OpenFolder | undefined {
  try {
    const stats = reach(folder.location, (path) => lstatSync(path, { bigint: true }));
    if (!stats.isDirectory()) throw new Error('it is no longer a folder');
    folder.modifiedAt = stats.mtime;
    folder.isOwn = own.has(`${stats.dev}:${stats.ino}`);
    const options = { encoding: 'buffer' as BufferEncoding, bufferSize: READ_AHEAD };
    return folder.isOwn ? undefined : openFolder(folder.location, options);
  } catch (error) {
    folder.failure = error;
    return undefined;
  }
}

/**
 * A listing on Windows calls every reparse point a link, a deduplicated or cloud file too, and may call
 * a junction a folder. What cannot be looked at is taken for a file, so that reading it reports why.
 */
function listedKind(dirent: Dirent, location: Buffer): FileKind {
  if (process.platform !== 'win32' || dirent.isFile()) return kindOf(dirent);
  try {
    return kindOf(reach(location, (path) => lstatSync(path)));
  } catch {
    return dirent.isDirectory() ? 'folder' : 'file';
  }
}

function childOf(parent: Entry, dirent: Dirent): Entry {
  const name = Buffer.from(dirent.name);
  const location = locationBelow(parent.location, name);
  return { parent, name, location, kind: listedKind(dirent, location) };
}

/**
 * `root` and everything under it, each folder before what it holds, following no link. The calls
 * are synchronous because on small files the thread pool costs more than the work.
 */
function* walkTree(root: string, own: Set<string>): Generator<Entry, void> {
  const listings: Listing[] = [];
  let entry: Entry | undefined = {
    name: Buffer.from(basename(root)),
    location: locationOf(root),
    kind: kindAt(root),
  };
  try {
    for (;;) {
      if (entry?.kind === 'folder' && !entry.failure) {
        listings.push({ folder: entry, dir: open(entry, own), ahead: [] });
      }
      if (entry) yield entry;
      entry = undefined;

      const listing = listings.at(-1);
      if (!listing) return;
      try {
        if (listing.ahead.length === 0) readAhead(listing);
      } catch (failure) {
        close(listing);
        entry = { ...listing.folder, failure, failedMidway: true };
        continue;
      }
      const dirent = listing.ahead.shift();
      if (dirent) entry = childOf(listing.folder, dirent);
      else listings.pop();
    }
  } finally {
    listings.forEach(close);
  }
}

/** All that a load of `root` takes in. A file that is the first of several parts brings the others. */
export function* walk(root: string, ownFolders: string[]): Generator<Entry, void> {
  const own = identities(ownFolders);
  const others = kindAt(root) === 'file' ? otherParts(root) : [];
  yield* walkTree(root, own);
  for (const name of others) yield* walkTree(join(dirname(root), name), own);
}
