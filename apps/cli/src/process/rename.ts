import { renameSync } from 'node:fs';

const IN_USE = ['EPERM', 'EACCES', 'EBUSY'];
const WAITS_MS = [10, 20, 50, 100, 200, 500, 1000, 2000];

/** Windows renames nothing that another program has open, and a virus scanner opens each new file for a moment. */
export function renameWhenFree(
  from: string,
  to: string,
  { rename = renameSync, platform = process.platform } = {},
): void {
  for (const waitMs of platform === 'win32' ? WAITS_MS : []) {
    try {
      return rename(from, to);
    } catch (error) {
      if (!IN_USE.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  rename(from, to);
}
