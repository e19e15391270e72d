/**
 * A location is a path as bytes, in the form in which the system takes it literally. On Windows that
 * form starts with `\\?\`: it may be long, and a name in it may be NUL or end in a dot.
 */
import native, { type PlatformPath } from 'node:path';

/** Node's own parser takes `\\?\UNC` for the share, and the server for a folder in it. */
const WINDOWS_ROOT = /^\\\\[?.]\\(UNC\\[^\\]+\\[^\\]+|[^\\]+)\\?/i;

export const locationOf = (path: string, system: PlatformPath = native): Buffer =>
  Buffer.from(system.toNamespacedPath(path));

/** `names` has `/` between its parts, as a path in the catalog has. None of it is normalised. */
export function locationBelow(folder: Buffer, names: Buffer, { sep } = native): Buffer {
  const start = folder.toString('latin1');
  const rest =
    sep === '/' ? names.toString('latin1') : names.toString('latin1').replaceAll('/', sep);
  return Buffer.from(start.endsWith(sep) ? start + rest : start + sep + rest, 'latin1');
}

/** The folders that a location passes through, outermost first. A root cannot be a link, and is left out. */
export function foldersAbove(location: Buffer, { sep } = native): Buffer[] {
  const root = sep === '/' ? 1 : (WINDOWS_ROOT.exec(location.toString('latin1'))?.[0].length ?? 0);
  const folders: Buffer[] = [];
  for (let end = root; (end = location.indexOf(sep, end + 1)) > 0 && end < location.length - 1;)
    folders.push(location.subarray(0, end));
  return folders;
}

/** Where a file of the catalog was read. Its path starts with the root's name, or is that of a part beside it. */
export function locationInSource(root: string, path: Buffer, system = native): Buffer {
  const own = locationOf(root, system);
  const below = path.indexOf('/');
  if (below >= 0 && below < path.length - 1)
    return locationBelow(own, path.subarray(below + 1), system);
  const parent = system.dirname(root);
  return parent === root ? own : locationBelow(locationOf(parent, system), path, system);
}
