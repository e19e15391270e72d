import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK, processExists } from '../process/loopback.js';
import { nameFromInside } from './account.js';
import { environment } from './binaries.js';
import type { Cluster } from './cluster.js';

/** One run of PostgreSQL's main process. */
export interface Postmaster {
  pid: number;
  exited: Promise<unknown>;
}

export const pidFileOf = (cluster: Cluster): string => join(cluster.folder, 'postmaster.pid');

export function readPidFile(
  cluster: Cluster,
): { pid: number; port: number; ready: boolean } | undefined {
  try {
    const lines = readFileSync(pidFileOf(cluster), 'utf8').split(/\r?\n/);
    return { pid: Number(lines[0]), port: Number(lines[3]), ready: lines[7]?.trim() === 'ready' };
  } catch {
    return undefined;
  }
}

/** Asks for a fast shutdown: sessions are ended, and everything committed is saved. */
export function askToStop(cluster: Cluster, pid: number): void {
  if (!processExists(pid)) return;
  if (process.platform === 'win32') {
    execFileSync(cluster.binaries.path('pg_ctl'), ['kill', 'INT', String(pid)]);
  } else {
    process.kill(pid, 'SIGINT');
    process.kill(pid, 'SIGCONT');
  }
}

function run(cluster: Cluster, program: 'postgres' | 'pg_ctl', args: string[]) {
  const log = openSync(cluster.logFile, 'a', 0o600);
  try {
    return spawn(cluster.binaries.path(program), args, {
      ...cluster.account,
      cwd: cluster.folder,
      env: { ...environment(), PGDATA: nameFromInside(cluster.folder, cluster.account) },
      stdio: ['ignore', log, log],
      // Ctrl-C goes to a whole process group, and the database must outlive its clients.
      detached: true,
      windowsHide: true,
    });
  } finally {
    closeSync(log);
  }
}

async function runDirectly(cluster: Cluster, args: string[]): Promise<Postmaster | undefined> {
  const child = run(cluster, 'postgres', args);
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  while (child.exitCode === null && child.signalCode === null) {
    const found = readPidFile(cluster);
    if (found?.ready && found.pid === child.pid) return { pid: found.pid, exited };
    await sleep(20);
  }
  return undefined;
}

/** On Windows only pg_ctl can shed an administrator's rights, which the server refuses to have. */
async function runThroughPgCtl(cluster: Cluster, args: string[]): Promise<Postmaster | undefined> {
  const child = run(cluster, 'pg_ctl', ['start', '--timeout=3600', '-o', args.join(' ')]);
  const [code] = (await once(child, 'exit')) as [number | null];
  const pid = readPidFile(cluster)?.pid;
  if (code !== 0 || !pid) return undefined;
  const watch = async () => {
    while (processExists(pid)) await sleep(200);
  };
  return { pid, exited: watch() };
}

/** Resolves once the server takes connections, or with nothing if it exits first. */
export function launch(
  cluster: Cluster,
  port: number,
  settings: Record<string, string | number>,
): Promise<Postmaster | undefined> {
  const args = Object.entries({
    ...settings,
    port,
    listen_addresses: LOOPBACK,
    unix_socket_directories: '',
    // The default starts with the user's own schema, and the user has the name of Les's private one.
    search_path: 'public',
    cluster_name: cluster.name,
  }).map(([name, value]) => `--${name}=${value}`);
  return (process.platform === 'win32' ? runThroughPgCtl : runDirectly)(cluster, args);
}
