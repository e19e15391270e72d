import type { Codec } from '#codec';
import type { Database } from './database.js';

export interface Bus {
  readonly db: Database;
  readonly codec: Codec;
  readonly schema: string;
  readonly statusQueue: string;
  readonly maintenanceQueue: string;
  readonly routeId: number;
  /** A table of the bus, quoted for SQL. */
  table(name: string): string;
  /**
   * Creates whatever tables are missing. Once it has succeeded, later calls cost nothing. Without
   * `warn`, a warning goes to standard error.
   */
  prepare(warn?: (text: string) => void): Promise<void>;
  close(): Promise<void>;
}
