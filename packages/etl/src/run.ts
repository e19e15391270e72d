import { openBus, type Bus } from '#bus';
import type { Message } from '#codec';
import { checkDefinition } from './check-definition.js';
import type { ChildOptions } from './child-store.js';
import type { EtlDefinition } from './definition.js';
import { Worker, type Log } from './worker.js';

export interface RunOptions extends ChildOptions {
  /** Without a bus, the ETL opens its own, and stops on SIGINT and SIGTERM. */
  bus?: Bus;
  /** For its own bus. The default is `LES_DATABASE_URL`. */
  databaseUrl?: string;
  /** Names whoever started the process, and will report its exit. */
  supervisor?: string;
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

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

const standardError: Log = {
  warn: (details, msg) => console.error(JSON.stringify({ ...details, msg })),
};

function openOwnBus(name: string, databaseUrl = process.env.LES_DATABASE_URL): Bus {
  if (!databaseUrl) throw new Error(`The ETL ${name} needs a databaseUrl, or LES_DATABASE_URL`);
  return openBus({ databaseUrl, name: `les etl ${name}`, poolSize: 3 });
}

/** Registers an ETL and starts to receive. It rides out outages of the database by itself. */
export function runEtl<M extends Message>(
  definition: EtlDefinition<M>,
  options: RunOptions = {},
): RunningEtl {
  checkDefinition(definition, options.bus?.codec);
  const bus = options.bus ?? openOwnBus(definition.name, options.databaseUrl);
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
