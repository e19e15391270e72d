import { linkSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { renameWhenFree } from '../process/rename.js';

/**
 * Writes a file that only its owner can read, and that is never seen half written. With `keep`, a
 * file that another process has just made stays as it is.
 */
export function writePrivately(file: string, text: string, { keep = false } = {}): void {
  const draft = `${file}.${process.pid}.draft`;
  try {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(draft, text, { mode: 0o600, flush: true });
  } catch (cause) {
    const reason = (cause as Error).message;
    throw new Error(
      `Cannot write to the data folder (${reason}). Choose another with --data-dir.`,
      {
        cause,
      },
    );
  }
  try {
    (keep ? linkSync : renameWhenFree)(draft, file);
  } catch (error) {
    // Some file systems have no hard links.
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') renameWhenFree(draft, file);
  }
  rmSync(draft, { force: true });
}
