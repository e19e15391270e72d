import { spawnSync } from 'node:child_process';
import { chownSync, lchownSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** Whom PostgreSQL runs as, since it refuses to run as root. */
export interface Account {
  uid: number;
  gid: number;
}

const NOBODY: Account = { uid: 65_534, gid: 65_534 };

function lookUp(name: string): Account | undefined {
  const id = (flag: string) => Number(spawnSync('id', [flag, name], { encoding: 'utf8' }).stdout);
  const uid = id('-u');
  return uid > 0 && uid < 2 ** 31 ? { uid, gid: id('-g') } : undefined;
}

/** Nothing unless we are root. A cluster that has an owner keeps it. */
export function accountFor(cluster: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const existing = statSync(cluster, { throwIfNoEntry: false });
  if (existing && existing.uid !== 0) return { uid: existing.uid, gid: existing.gid };
  return lookUp('postgres') ?? lookUp('nobody') ?? NOBODY;
}

/** The folder itself changes hands last, so an interrupted handover is done again. */
export function handOver(folder: string, account: Account | undefined): void {
  if (!account || statSync(folder).uid === account.uid) return;
  for (const entry of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    lchownSync(join(folder, entry), account.uid, account.gid);
  }
  chownSync(folder, account.uid, account.gid);
}

export function canEnter(folder: string, account: Account | undefined): boolean {
  return !account || spawnSync('/bin/sh', ['-c', 'cd "$0"', folder], account).status === 0;
}

/**
 * How a process that was started in `folder` can name it. A child enters its working folder while
 * it is still root, so on Linux it can work below a private folder that stays private.
 */
export function nameFromInside(folder: string, account: Account | undefined): string {
  if (canEnter(folder, account)) return folder;
  if (process.platform === 'linux') return '/proc/self/cwd';
  throw new Error(
    `PostgreSQL cannot run as root, and no other user can reach ${folder}. Run Les as an ordinary user, or choose another --data-dir.`,
  );
}
