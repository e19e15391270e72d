import native from 'node:path';

/** A folder is inside itself. The way to another drive or share is an absolute path. */
export function isInside(folder: string, path: string, system = native): boolean {
  const way = system.relative(folder, path);
  return way.split(system.sep)[0] !== '..' && !system.isAbsolute(way);
}
