import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { accountFor, handOver } from '../../apps/cli/src/postgres/account.js';
import { freePort, LOOPBACK } from '../../apps/cli/src/process/loopback.js';
import type { Lab } from '../lab/lab.js';

/** Fewer than its clients open, so that they really do share sessions. */
const POOL_SIZE = 12;

/** Starts PgBouncer in transaction mode in front of a database, and returns the URL through it. */
export async function startPgBouncer(
  lab: Lab,
  program: string,
  databaseUrl: string,
  log: number | 'ignore',
): Promise<string> {
  const url = new URL(databaseUrl);
  const [folder, port] = [await lab.folder(), await freePort()];
  const settings = `[databases]
* = host=${url.hostname} port=${url.port}
[pgbouncer]
listen_addr = ${LOOPBACK}
listen_port = ${port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
default_pool_size = ${POOL_SIZE}
max_client_conn = 900
server_login_retry = 1
log_connections = 0
log_disconnections = 0
`;
  await writeFile(join(folder, 'pgbouncer.ini'), settings);
  await writeFile(
    join(folder, 'users.txt'),
    `"${url.username}" "${decodeURIComponent(url.password)}"\n`,
  );
  // Like PostgreSQL, it refuses to run as root.
  const account = accountFor(folder);
  handOver(folder, account);
  const child = spawn(program, ['pgbouncer.ini'], {
    ...account,
    cwd: folder,
    stdio: ['ignore', log, log],
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  lab.later(() => (process.off('exit', kill), kill(), exited));
  return Object.assign(url, { port }).href;
}
