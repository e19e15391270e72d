import { existsSync } from 'node:fs';
import { unquoted } from '#base';

/** A path from the command line, without quotes that were pasted with it, unless they are part of its name. */
export function typedPath(given: string): string {
  return existsSync(given) ? given : unquoted(given);
}
