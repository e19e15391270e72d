import type { Stats } from 'node:fs';
import { chmod, lstat, opendir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { depotModes } from '#catalog';
import { reasonOf } from '../process/terminal.js';

const OWNER_ONLY = 0o700;

/** Takes away every right that `most` lacks. What another account owns is for that account to close. */
async function narrow(path: string, { mode, uid }: Stats, most: number): Promise<void> {
  if ((mode & 0o077 & ~most) === 0 || ![0, uid].includes(process.geteuid!())) return;
  await chmod(path, mode & (most | 0o7700));
}

async function closeDepots(folder: string): Promise<void> {
  const stats = await stat(folder);
  const modes = depotModes(stats.mode);
  await narrow(folder, stats, modes.folder);
  for await (const { name } of await opendir(folder)) {
    const path = join(folder, name);
    // Maintenance may have removed it just now.
    const found = await lstat(path).catch(() => undefined);
    if (found?.isFile()) await narrow(path, found, modes.depot);
  }
}

/**
 * Closes to other accounts what Les keeps in the data folder. The folder itself stays as it is, since
 * it may hold other things too. The embedded PostgreSQL closes its own.
 */
export async function makeDataPrivate(dataDir: string, log: Pick<Logger, 'warn'>): Promise<void> {
  if (process.platform === 'win32') return;
  for (const name of ['depots', 'running', 'token', 'processes.json']) {
    const path = join(dataDir, name);
    try {
      if (name === 'depots') await closeDepots(path);
      else await narrow(path, await stat(path), OWNER_ONLY);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') continue;
      log.warn({ path, reason: reasonOf(error) }, 'Could not close it to other accounts');
    }
  }
}
