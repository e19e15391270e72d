import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isListening } from '../process/loopback.js';
import type { Cluster } from './cluster.js';
import { askToStop, pidFileOf, readPidFile } from './postmaster.js';

const TIMEOUT_MS = 60_000;
const WRONG_PASSWORD = /^28/;

async function whoseServer(cluster: Cluster, port: number): Promise<'ours' | 'other' | 'unknown'> {
  const { openDatabase, sqlState } = await import('#bus');
  const db = openDatabase(cluster.urlAt(port), { name: 'les', poolSize: 1 });
  try {
    const { rows } = await db.within(5000).query<{ cluster_name: string }>('SHOW cluster_name');
    return rows[0]!.cluster_name === cluster.name ? 'ours' : 'other';
  } catch (error) {
    return WRONG_PASSWORD.test(sqlState(error) ?? '') ? 'other' : 'unknown';
  } finally {
    await db.close();
  }
}

/**
 * Stops a server that a killed run left on this cluster, and clears a stale pid file. A process is
 * signalled only once it has proved to be that server. Removing the file is safe, since PostgreSQL
 * also refuses to start while any process still has the cluster's shared memory.
 */
export async function stopLeftOver(cluster: Cluster): Promise<void> {
  const deadline = Date.now() + TIMEOUT_MS;
  for (let found; (found = readPidFile(cluster)); await sleep(50)) {
    if (!(await isListening(found.pid, found.port))) break;
    const whose = await whoseServer(cluster, found.port);
    if (whose === 'other') break;
    if (whose === 'ours') askToStop(cluster, found.pid);
    if (Date.now() > deadline) {
      throw new Error(
        `An earlier PostgreSQL (process ${found.pid}) still uses ${cluster.folder} and does not answer. End it, then try again.`,
      );
    }
  }
  rmSync(pidFileOf(cluster), { force: true });
}
