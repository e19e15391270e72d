import type { Bus, InHand } from '#bus';
import type { Message } from '#codec';
import { checkDefinition } from './check-definition.js';
import type { ChildOptions } from './child-store.js';
import type { EtlDefinition } from './definition.js';
import { openOwnBus, refuseBusSettings, type BusSettings } from './own-bus.js';
import { Worker, type Log } from './worker.js';

export interface RunOptions extends BusSettings, ChildOptions {
  /** Without a bus, the ETL opens its own, and stops on SIGINT and SIGTERM. */
  bus?: Bus;
  /** Names whoever started the process, and will report its exit. */
  supervisor?: string;
  /** For a supervisor: called before each message is handled, and with null when none is. It must be quick. */
  onInHand?: (held: InHand | null) => void;
  /** The default writes JSON lines to standard error. */
  log?: Log;
}

export interface RunningEtl {
  readonly etlId: string;
  /** Settles when the ETL has ended. It rejects if it could not start. */
  readonly done: Promise<void>;
  /** Finishes or gives back what it holds, then ends. */
  stop(): Promise<void>;
}

/** Windows sends no SIGTERM. There, Ctrl-Break and closing the console are the other ways to ask. */
const SIGNALS: NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGINT', 'SIGBREAK', 'SIGHUP'] : ['SIGINT', 'SIGTERM'];

const standardError: Log = {
  warn: (details, msg) => console.error(JSON.stringify({ ...details, msg })),
};

/** Registers an ETL and starts to receive. It rides out outages of the database by itself. */
export function runEtl<M extends Message>(
  definition: EtlDefinition<M>,
  options: RunOptions = {},
): RunningEtl {
  checkDefinition(definition, options.bus?.codec);
  if (options.bus) refuseBusSettings(definition.name, options);
  const bus = options.bus ?? openOwnBus(definition.name, options);
  // The worker hands over only the kinds that the definition names.
  const general = definition as unknown as EtlDefinition<Message>;
  const worker = new Worker(bus, general, options.log ?? standardError, options);
  const stop = (): void => worker.stop();
  const signals = options.bus ? [] : SIGNALS;
  for (const signal of signals) process.on(signal, stop);

  const done = worker.run().finally(async () => {
    for (const signal of signals) process.off(signal, stop);
    if (!options.bus) await bus.close();
  });
  return {
    etlId: worker.owner.etlId,
    done,
    stop() {
      stop();
      return done;
    },
  };
}
