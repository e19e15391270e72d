import { readFile, stat, truncate } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../process/loopback.js';
import { openCluster, type Cluster } from './cluster.js';
import { stopLeftOver } from './left-over.js';
import { askToStop, launch, type Postmaster } from './postmaster.js';

export interface PostgresOptions {
  /** False for data that is thrown away, which then need not survive a power cut. */
  durable?: boolean;
  /** Server settings, by their names in postgresql.conf. */
  settings?: Record<string, string | number>;
  /** Called when the server ends without having been stopped. */
  onDeath?: () => void;
}

export interface Postgres {
  /** Stays the same when the server is started again. */
  readonly url: string;
  /** The main process, while there is one. */
  readonly pid: number | undefined;
  /** Starts the server again after `stop` or a crash. */
  start(): Promise<void>;
  stop(): Promise<void>;
  /** Stops it for good. The data stays. */
  close: () => Promise<void>;
}

const SETTINGS = { max_connections: 300, max_wal_size: '2GB', log_checkpoints: 'off', jit: 'off' };
const THROWAWAY = { fsync: 'off', full_page_writes: 'off' };
const START_TRIES = 10;
const MAX_LOG_BYTES = 8 * 2 ** 20;

async function trimLog({ logFile }: Cluster): Promise<void> {
  if ((await stat(logFile)).size > MAX_LOG_BYTES) await truncate(logFile);
}

async function lastComplaint({ logFile }: Cluster): Promise<string> {
  const lines = (await readFile(logFile, 'utf8')).trim().split(/\r?\n/).slice(-10);
  return lines.findLast((line) => /FATAL|PANIC/.test(line)) ?? lines.at(-1) ?? '';
}

/** Runs a private PostgreSQL whose files are under `home`. The caller must be its only user. */
export async function startPostgres(
  home: string,
  options: PostgresOptions = {},
): Promise<Postgres> {
  const { durable = true, onDeath } = options;
  const settings = { ...SETTINGS, ...(durable ? {} : THROWAWAY), ...options.settings };
  const cluster = await openCluster(home, durable);
  const trimming = setInterval(() => void trimLog(cluster).catch(() => {}), 60_000).unref();
  let port = 0;
  let running: Postmaster | undefined;
  let turn: Promise<unknown> = Promise.resolve();

  function inTurn(step: () => Promise<void>): Promise<void> {
    const done = turn.then(step);
    turn = done.catch(() => {});
    return done;
  }

  async function start(): Promise<void> {
    // A try fails while a killed server's sessions linger, or if the port was taken meanwhile.
    for (let tries = 1; !running; tries++) {
      await stopLeftOver(cluster);
      const wanted = port || (await freePort());
      const started = (running = await launch(cluster, wanted, settings));
      if (started) {
        port = wanted;
        void started.exited.then(() => {
          if (running !== started) return;
          running = undefined;
          onDeath?.();
        });
      } else if (tries === START_TRIES) {
        const reason = await lastComplaint(cluster);
        throw new Error(`PostgreSQL did not start: ${reason} (see ${cluster.logFile})`);
      } else await sleep(tries * 100);
    }
  }

  async function stop(): Promise<void> {
    const stopping = running;
    running = undefined;
    if (stopping) askToStop(cluster, stopping.pid);
    await stopping?.exited;
  }

  async function close(): Promise<void> {
    clearInterval(trimming);
    await stop();
    await cluster.binaries.release();
  }

  await start().catch(async (error) => {
    await close();
    throw error;
  });
  return {
    url: cluster.urlAt(port),
    get pid() {
      return running?.pid;
    },
    start: () => inTurn(start),
    stop: () => inTurn(stop),
    close: () => inTurn(close),
  };
}
