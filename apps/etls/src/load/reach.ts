/**
 * Opens what lies in a source without following a link anywhere in its path, even one that appears
 * while the source is read. Node has no `openat`, so on Linux each step starts from a folder held
 * open, by its name under /proc. That also reaches a path too long to name. Elsewhere the path is
 * checked just before it is used.
 */
import {
  closeSync,
  constants,
  type Dir,
  existsSync,
  lstatSync,
  opendirSync,
  openSync,
  realpathSync,
  type Stats,
} from 'node:fs';
import { foldersAbove, locationOf } from './location.js';

const HAS_PROC = process.platform === 'linux' && existsSync('/proc/self/fd');
/** Linux's flag for holding a folder that may be passed through but not read. Node does not name it. */
const O_PATH = 0o10000000;
const HOLD = O_PATH | constants.O_DIRECTORY | constants.O_NOFOLLOW;
const MOST_HELD = 64;

/** It says nothing of where the link leads, or whether anything is there. */
export class LinkError extends Error {
  constructor() {
    super('a link has taken its place or that of a folder above it, and was not followed');
  }
}

/** Folders on the way to the latest location, outermost first. Paths are bytes, read as Latin-1. */
const held: { path: string; fd: number }[] = [];
let releasing: NodeJS.Immediate | undefined;

const bytesOf = (path: string): Buffer => Buffer.from(path, 'latin1');
const nameOf = (fd: number): string => `/proc/self/fd/${fd}`;

/** A folder that stayed open would keep its drive from being unmounted. */
function releaseAll(): void {
  releasing = undefined;
  for (const { fd } of held.splice(0)) closeSync(fd);
}

function holdFolder(path: Buffer): number {
  try {
    return openSync(path, HOLD);
  } catch (error) {
    throw lstatSync(path).isSymbolicLink() ? new LinkError() : error;
  }
}

/** `folder` ends in a slash. Neighbours in a walk share most of the way, so few steps are new. */
function descendTo(folder: string): number {
  releasing ??= setImmediate(releaseAll);
  while (held.length > 0 && !folder.startsWith(held.at(-1)!.path)) closeSync(held.pop()!.fd);
  if (held.length === 0) held.push({ path: '/', fd: openSync('/', HOLD) });
  for (;;) {
    const { path, fd } = held.at(-1)!;
    if (path.length === folder.length) return fd;
    const end = folder.indexOf('/', path.length);
    const step = bytesOf(`${nameOf(fd)}/${folder.slice(path.length, end)}`);
    if (held.push({ path: folder.slice(0, end + 1), fd: holdFolder(step) }) > MOST_HELD)
      closeSync(held.shift()!.fd);
  }
}

function isRealPath(folder: Buffer): boolean {
  try {
    return locationOf(realpathSync.native(folder)).equals(folder);
  } catch {
    // Some drivers that mount images on Windows cannot say.
    return false;
  }
}

/** A path also differs from its real one by case, by a short name or by a mapped drive, so that is no proof. */
export function hasLinkAbove(location: Buffer): boolean {
  const folders = foldersAbove(location);
  if (folders.length === 0 || isRealPath(folders.at(-1)!)) return false;
  return folders.some((folder) => lstatSync(folder).isSymbolicLink());
}

/**
 * Calls `use` with a path that stands for the absolute `location`, and is good during that call only.
 * Not following the last name is left to `use`.
 */
export function reach<T>(location: Buffer, use: (path: Buffer) => T): T {
  if (!HAS_PROC) {
    if (hasLinkAbove(location)) throw new LinkError();
    return use(location);
  }
  const path = location.toString('latin1');
  const cut = path.lastIndexOf('/') + 1;
  return use(bytesOf(`${nameOf(descendTo(path.slice(0, cut)))}/${path.slice(cut)}`));
}

/** Describes what is at a path in which there must be no link, not even at the end. */
export function statWithoutLinks(path: string): Stats {
  const stats = reach(locationOf(path), (reached) => lstatSync(reached));
  if (stats.isSymbolicLink()) throw new LinkError();
  return stats;
}

export type OpenFolder = Pick<Dir, 'readSync' | 'closeSync'>;

export function openFolder(
  location: Buffer,
  options?: Parameters<typeof opendirSync>[1],
): OpenFolder {
  if (!HAS_PROC) return reach(location, (path) => opendirSync(path, options));
  // It stays held: where a file system lists no kinds, Node looks each entry up by this path.
  const fd = reach(location, holdFolder);
  try {
    const dir = opendirSync(nameOf(fd), options);
    return {
      readSync: () => dir.readSync(),
      closeSync() {
        closeSync(fd);
        dir.closeSync();
      },
    };
  } catch (error) {
    closeSync(fd);
    throw error;
  }
}
