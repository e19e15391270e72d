import { closeSync, constants, openSync } from 'node:fs';

/** Safely under Linux's limit of 4,096 bytes for a path. */
const STEP_BYTES = 3800;

/**
 * Calls `use` with a path that the system will take for `location`. Node has no `openat`, so on
 * Linux a location too long to name is reached in steps, each from a folder held open.
 */
export function reach<T>(location: Buffer, use: (path: Buffer) => T): T {
  if (location.length <= STEP_BYTES || process.platform !== 'linux') return use(location);
  const cut = location.lastIndexOf('/', STEP_BYTES);
  const folder = openSync(location.subarray(0, cut), constants.O_RDONLY | constants.O_DIRECTORY);
  try {
    const from = Buffer.from(`/proc/self/fd/${folder}`);
    return reach(Buffer.concat([from, location.subarray(cut)]), use);
  } finally {
    closeSync(folder);
  }
}
