import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { appendFile, cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { openBus, type Bus } from '#bus';
import { nameFromInside } from '../../../apps/cli/src/postgres/account.js';
import { environment } from '../../../apps/cli/src/postgres/binaries.js';
import { openCluster, type Cluster } from '../../../apps/cli/src/postgres/cluster.js';
import { until } from './until.js';
import { addressOf, type Host, type Network } from './network.js';

export interface Databases {
  /** Names both hosts. */
  url: string;
  /** The test's own link to whichever server it has made the primary. */
  readonly current: Bus;
  killPrimary(): Promise<unknown>;
  promote(): Promise<void>;
}

/** A primary and a streaming standby, which begins as a copy of the primary's new files. */
export async function startDatabases(
  network: Network,
  { home, log, synchronous }: { home: string; log: number; synchronous: boolean },
): Promise<Databases> {
  const first = await openCluster(join(home, 'primary'), false);
  await appendFile(
    join(first.folder, 'pg_hba.conf'),
    'host all,replication all all scram-sha-256\n',
  );
  await cp(join(home, 'primary'), join(home, 'standby'), { recursive: true });
  const second = await openCluster(join(home, 'standby'), false);
  await writeFile(join(second.folder, 'standby.signal'), '');
  const urlOf = (...hosts: Host[]): string =>
    first.urlAt(0).replace(/@[^/]*/, `@${hosts.map((host) => `${addressOf(host)}:5432`).join()}`);

  function start(host: Host, { folder, account, binaries }: Cluster, own: object): ChildProcess {
    const settings = Object.entries({
      listen_addresses: addressOf(host),
      unix_socket_directories: '',
      search_path: 'public',
      max_connections: 300,
      wal_keep_size: '256MB',
      // No host loses its power here.
      fsync: 'off',
      log_line_prefix: `%m ${host} %h `,
      ...own,
    }).map(([name, value]) => `--${name}=${value}`);
    const env = { ...environment(), PGDATA: nameFromInside(folder, account) };
    const command = [binaries.path('postgres'), ...settings];
    return network.spawn(
      host,
      command,
      { ...account, cwd: folder, env, stdio: ['ignore', log, log] },
      'QUIT',
    );
  }
  const server = start('primary', first, { synchronous_standby_names: synchronous ? '*' : '' });
  const exited = once(server, 'exit');
  start('standby', second, {
    primary_conninfo: urlOf('primary'),
    wal_retrieve_retry_interval: 500,
  });

  let current = openBus({ databaseUrl: urlOf('primary'), name: 'chaos' });
  const streaming = "SELECT FROM pg_stat_replication WHERE state = 'streaming' AND sync_state = $1";
  await until('the standby to stream', () =>
    current.db.query(streaming, [synchronous ? 'sync' : 'async']).then(
      ({ rowCount }) => rowCount,
      () => 0,
    ),
  );
  return {
    url: urlOf('primary', 'standby'),
    get current() {
      return current;
    },
    // An immediate shutdown saves nothing more, and leaves no shared memory behind.
    killPrimary: () => (server.kill('SIGQUIT'), exited),
    async promote() {
      const standby = openBus({ databaseUrl: urlOf('standby'), name: 'chaos' });
      const { rows } = await standby.db.within(90_000).query('SELECT pg_promote() AS done');
      if (!rows[0]!.done) throw new Error('The standby was not promoted within a minute');
      current = standby;
    },
  };
}
