import { fork } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { BusSettings } from '../services/bus-settings.js';
import { openSharedFile } from './in-hand.js';

/** The settings go over the channel, since any user can read a command line. */
export interface Assignment {
  etl: string;
  settings: BusSettings;
  /** The process was given a file in which to say which message it is on. */
  sharesInHand?: boolean;
}

/** The embedded database belongs to one data folder, which has one `les up` at a time. */
export const SUPERVISOR = 'les up';

export interface EtlProcess {
  readonly pid: number | undefined;
  /** Known once the ETL has started. */
  etlId?: string;
  /** It said that it could not start, so trying again at once is of no use. */
  failedToStart?: boolean;
  /** The file in which it says which message it is on. `watchInHand` closes it. */
  inHandFd?: number;
  /** How it ended, to follow "it". */
  ended: Promise<string>;
  kill: () => void;
  /** Asks it to finish or give back what it holds, and kills it if it takes too long. */
  stop(): void;
}

const ENTRY = fileURLToPath(new URL('./etl-main.js', import.meta.url));
export const TIME_TO_STOP_MS = 10_000;

export function forkEtl({ etl, settings }: Assignment): EtlProcess {
  const { LES_TOKEN: _token, ...env } = process.env;
  const inHandFd = openSharedFile(settings.dataDir);
  const child = fork(ENTRY, [etl], {
    env,
    execArgv: [...process.execArgv, '--enable-source-maps'],
    stdio: ['ignore', 'inherit', 'inherit', 'ipc', inHandFd ?? 'ignore'],
  });
  const running: EtlProcess = {
    pid: child.pid,
    inHandFd,
    ended: new Promise((resolve) => {
      child.on('error', (error) => child.pid ?? resolve(`could not start (${error.message})`));
      child.once('exit', (status, signal) =>
        // Its last message may still be on its way.
        setImmediate(resolve, signal ? `was ended by ${signal}` : `exited with status ${status}`),
      );
    }),
    kill: () => void child.kill('SIGKILL'),
    stop() {
      // Closing the channel works on Windows too, where a signal cannot be caught.
      if (child.connected) child.disconnect();
      setTimeout(running.kill, TIME_TO_STOP_MS).unref();
    },
  };
  child.on('message', (message: Pick<EtlProcess, 'etlId' | 'failedToStart'> | null) => {
    running.etlId ??= message?.etlId;
    running.failedToStart ??= message?.failedToStart;
  });
  const assignment: Assignment = { etl, settings: { ...settings, token: undefined } };
  if (child.connected) child.send({ ...assignment, sharesInHand: inHandFd !== undefined });
  return running;
}
