import { setMaxListeners } from 'node:events';
import type { Logger } from 'pino';
import { backOffMs, pause } from '#base';
import { reportExit, type Bus } from '#bus';
import { reasonOf } from '../process/terminal.js';
import { forkEtl, type Assignment, type EtlProcess } from './etl-process.js';
import { watchInHand } from './in-hand.js';
import { retry } from './retry.js';

export interface Supervisor {
  /** Kills the process, if it is one of ours, so that a fresh one takes its place. */
  replace(etlId: string): void;
  stop: () => Promise<void>;
}

/** A process that lives this long has not been failing at once. */
const STEADY_MS = 10_000;
/** One that started was probably crashed by a file, and the rest of its queue is waiting. */
const LONGEST_WAIT_MS = { started: 2000, neverStarted: 30_000 };

/** Keeps one process running for each assignment, until `stop` aborts or it is stopped. */
export function superviseEtls(
  assignments: Assignment[],
  { bus, log, stop }: { bus: Bus; log: Logger; stop: AbortSignal },
): Supervisor {
  const stopping = new AbortController();
  const { signal } = stopping;
  setMaxListeners(0, signal);
  const live = new Set<EtlProcess>();
  signal.addEventListener('abort', () => live.forEach((running) => running.stop()));
  stop.addEventListener('abort', () => stopping.abort());

  async function keepRunning(assignment: Assignment): Promise<void> {
    for (let failures = 0; !signal.aborted; failures++) {
      const startedAt = Date.now();
      const running = forkEtl(assignment);
      live.add(running);
      void watchInHand(bus, running);
      const reason = `The ETL ${assignment.etl} (process ${running.pid}) ${await running.ended}`;
      live.delete(running);

      const { etlId } = running;
      const blame = !signal.aborted;
      if (blame) log.warn(`${reason}; starting it again`);
      if (etlId) {
        await retry(
          () => reportExit(bus, { etlId }, { blame, reason }),
          signal,
          (error) => log.warn(`Cannot yet hand back what it held: ${reasonOf(error)}`),
        );
      }
      if (Date.now() - startedAt > STEADY_MS) failures = 0;
      const started = etlId && !running.failedToStart;
      const mostMs = LONGEST_WAIT_MS[started ? 'started' : 'neverStarted'];
      await pause(backOffMs(failures, 100, mostMs), signal);
    }
  }

  const loops = stop.aborted ? [] : assignments.map(keepRunning);
  return {
    replace: (etlId) => live.forEach((running) => running.etlId === etlId && running.kill()),
    async stop() {
      stopping.abort();
      await Promise.all(loops);
    },
  };
}
