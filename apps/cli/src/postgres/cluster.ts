import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { LOOPBACK } from '../process/loopback.js';
import { renameWhenFree } from '../process/rename.js';
import { accountFor, handOver, nameFromInside, type Account } from './account.js';
import { environment, findBinaries, type Binaries } from './binaries.js';

/** PostgreSQL's files, and what it takes to run a server on them. */
export interface Cluster {
  folder: string;
  logFile: string;
  /** Tells this cluster's server from one that runs on a copy of its files. */
  name: string;
  account: Account | undefined;
  binaries: Binaries;
  urlAt(port: number): string;
}

const USER = 'les';
const UNFINISHED = 'unfinished-';

/** The cluster is made aside and then renamed, so one that exists is whole. */
async function create(home: string, binaries: Binaries, durable: boolean, account?: Account) {
  const password = randomBytes(24).toString('hex');
  const aside = await fs.mkdtemp(join(home, UNFINISHED));
  await fs.writeFile(join(aside, 'password'), password, { mode: 0o600, flush: durable });
  const folder = join(aside, 'cluster');
  await fs.mkdir(folder, { mode: 0o700 });
  handOver(aside, account);
  const args = [
    `--pgdata=${nameFromInside(folder, account)}`,
    `--pwfile=${join('..', 'password')}`,
    `--username=${USER}`,
    '--auth=scram-sha-256',
    '--encoding=UTF8',
    '--locale=C',
    '--locale-provider=builtin',
    '--builtin-locale=C.UTF-8',
    ...(durable ? [] : ['--no-sync']),
  ];
  const options = { ...account, cwd: folder, env: environment(), windowsHide: true };
  await promisify(execFile)(binaries.path('initdb'), args, options).catch(
    (cause: Error & { stderr?: string }) => {
      const reason = (cause.stderr || cause.message).trim();
      throw new Error(`PostgreSQL could not make its files in ${home}: ${reason}`, { cause });
    },
  );
  await fs.writeFile(join(home, 'password'), password, { mode: 0o600, flush: durable });
  renameWhenFree(folder, join(home, 'cluster'));
}

async function removeUnfinished(home: string): Promise<void> {
  for (const name of await fs.readdir(home)) {
    if (!name.startsWith(UNFINISHED)) continue;
    // An orphaned initdb may still be writing there; the next start tries again.
    await fs.rm(join(home, name), { recursive: true, force: true }).catch(() => {});
  }
}

/** Opens the cluster kept under `home`, and makes it if there is none. */
export async function openCluster(home: string, durable: boolean): Promise<Cluster> {
  await fs.mkdir(home, { recursive: true });
  const folder = join(home, 'cluster');
  const account = accountFor(folder);
  // Only on Linux can the server's own account work below a folder that it may not pass through.
  await fs.chmod(home, account && process.platform !== 'linux' ? 0o711 : 0o700);
  const binaries = await findBinaries(folder, account);
  try {
    if (!existsSync(folder)) await create(home, binaries, durable, account);
    handOver(folder, account);
    // A restored backup may have lost the mode that PostgreSQL insists on.
    await fs.chmod(folder, 0o700);
    const password = (await fs.readFile(join(home, 'password'), 'utf8')).trim();
    const { ino } = await fs.stat(folder, { bigint: true });
    return {
      folder,
      logFile: join(home, 'server.log'),
      name: `les-${ino}`,
      account,
      binaries,
      // The bus knows a URL of this form, and applies no PG variable to it.
      urlAt: (port) => `postgres://${USER}:${password}@${LOOPBACK}:${port}/postgres`,
    };
  } catch (error) {
    await binaries.release();
    throw error;
  } finally {
    await removeUnfinished(home);
  }
}
