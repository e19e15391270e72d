import type { Logger } from 'pino';
import { backOffMs, pause } from '#base';
import { reportExit, type Bus } from '#bus';
import { reasonOf } from '../process/terminal.js';
import type { BusSettings } from '../services/bus-settings.js';
import { forkEtl, type EtlProcess } from './etl-process.js';
import { watchInHand } from './in-hand.js';
import { retry } from './retry.js';

export interface Supervisor {
  /**
   * Keeps this many processes of an ETL running. Of too many, those whose ETL_IDs are `busy` are the
   * last to be stopped. Resolves once the surplus has ended.
   */
  resize(etl: string, count: number, busy?: string[]): Promise<void>;
  /** Kills the process, if it is one of ours, so that a fresh one takes its place. */
  replace(etlId: string): void;
  stop: () => Promise<void>;
}

/** The place of one process, which is filled again whenever that ends. */
interface Slot {
  etl: string;
  closing: AbortController;
  running?: EtlProcess;
}

/** A process that lives this long has not been failing at once. */
const STEADY_MS = 10_000;
/** One that started was probably crashed by a file, and the rest of its queue is waiting. */
const LONGEST_WAIT_MS = { started: 2000, neverStarted: 30_000 };

/** Keeps ETL processes running, until `stop` aborts or it is stopped. It begins with none. */
export function superviseEtls(
  settings: BusSettings,
  { bus, log, stop }: { bus: Bus; log: Logger; stop: AbortSignal },
): Supervisor {
  const stopping = new AbortController();
  /** Each with its loop, until that has ended. */
  const slots = new Map<Slot, Promise<unknown>>();
  stopping.signal.addEventListener('abort', () => slots.forEach((_, slot) => void close(slot)));
  stop.addEventListener('abort', () => stopping.abort());

  async function keepRunning(slot: Slot): Promise<void> {
    const { etl, closing } = slot;
    for (let failures = 0; !closing.signal.aborted; failures++) {
      const startedAt = Date.now();
      const running = (slot.running = forkEtl({ etl, settings }));
      void watchInHand(bus, running);
      const reason = `The ETL ${etl} (process ${running.pid}) ${await running.ended}`;
      slot.running = undefined;

      const { etlId } = running;
      const blame = !closing.signal.aborted;
      if (blame) log.warn(`${reason}; starting it again`);
      if (etlId) {
        await retry(
          () => reportExit(bus, { etlId }, { blame, reason }),
          stopping.signal,
          (error) => log.warn(`Cannot yet hand back what it held: ${reasonOf(error)}`),
        );
      }
      if (Date.now() - startedAt > STEADY_MS) failures = 0;
      const started = etlId && !running.failedToStart;
      const mostMs = LONGEST_WAIT_MS[started ? 'started' : 'neverStarted'];
      await pause(backOffMs(failures, 100, mostMs), closing.signal);
    }
  }

  function open(etl: string): void {
    const slot: Slot = { etl, closing: new AbortController() };
    slots.set(
      slot,
      keepRunning(slot).then(() => slots.delete(slot)),
    );
  }

  async function close({ closing, running }: Slot): Promise<void> {
    closing.abort();
    running?.stop();
    await running?.ended;
  }

  return {
    async resize(etl, count, busy = []) {
      if (stop.aborted || stopping.signal.aborted) return;
      const holdsWork = ({ running }: Slot) => Number(busy.includes(running?.etlId ?? ''));
      const present = [...slots.keys()]
        .filter((slot) => slot.etl === etl && !slot.closing.signal.aborted)
        .sort((a, b) => holdsWork(b) - holdsWork(a));
      for (let have = present.length; have < count; have++) open(etl);
      await Promise.all(present.slice(count).map(close));
    },
    replace: (etlId) =>
      slots.forEach((_, { running }) => running?.etlId === etlId && running.kill()),
    async stop() {
      stopping.abort();
      await Promise.all(slots.values());
    },
  };
}
