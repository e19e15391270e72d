import { existsSync } from 'node:fs';
import { unquoted } from '#base';

/** A path from the command line, without quotes that were pasted with it, unless they are part of its name. */
export function typedPath(given: string, platform = process.platform): string {
  const path = existsSync(given) ? given : unquoted(given);
  if (platform !== 'win32') return path;
  // "D:\case\" arrives as D:\case", and a bare E: would mean that drive's current folder.
  return path.replace(/"$/, '\\').replace(/^[a-z]:$/i, '$&\\');
}
