import pg from 'pg';
import { createCodec, type Codec } from '#codec';
import type { Bus } from './bus.js';
import { openDatabase } from './failover.js';
import { migrate } from './migrate.js';
import { createBusTables } from './queue-tables.js';
import { BUS_MIGRATIONS } from './schema.js';

export interface BusOptions {
  databaseUrl: string;
  /** Where the queues are. Default `public`. */
  schema?: string;
  /** Default `les`. */
  statusQueue?: string;
  /** Default `maintenance`. */
  maintenanceQueue?: string;
  /** The load configuration of loads started here, and of the routes that ETLs add. Default 0. */
  routeId?: number;
  codec?: Codec;
  /** Shown in pg_stat_activity. */
  name?: string;
  poolSize?: number;
  /** Keeps to one connection, except while statements would otherwise wait long for each other. */
  frugal?: boolean;
  /** Set false to leave the bus's schema as it is found, with no queue or route table added. */
  createQueues?: boolean;
}

/** For a process that runs one ETL. Its handler, its commit and a writer's own query may all overlap. */
export const ETL_POOL = { poolSize: 3, frugal: true };

/** Connects on first use, so it succeeds while the database is down. */
export function openBus(options: BusOptions): Bus {
  const { schema = 'public', name = 'les', poolSize = 10, createQueues = true } = options;
  const db = openDatabase(options.databaseUrl, { name, poolSize, frugal: options.frugal });
  let prepared: Promise<void> | undefined;

  async function prepare(warn?: (text: string) => void): Promise<void> {
    await migrate(db, 'bus', BUS_MIGRATIONS);
    if (createQueues) await db.transaction((sql) => createBusTables(bus, sql, warn));
  }

  const bus: Bus = {
    db,
    schema,
    codec: options.codec ?? createCodec(),
    statusQueue: options.statusQueue ?? 'les',
    maintenanceQueue: options.maintenanceQueue ?? 'maintenance',
    routeId: options.routeId ?? 0,
    table: (table) => `${pg.escapeIdentifier(schema)}.${pg.escapeIdentifier(table)}`,
    prepare: (warn) =>
      (prepared ??= prepare(warn).catch((error: unknown) => {
        prepared = undefined;
        throw error;
      })),
    close: () => db.close(),
  };
  return bus;
}
