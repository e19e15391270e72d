import { join } from 'node:path';
import type { Logger } from 'pino';
import { startPostgres, type Postgres } from '../postgres/index.js';
import { reasonOf } from '../process/terminal.js';
import { retry } from './retry.js';

/** The data folder's PostgreSQL, started again whenever it dies before `stop` aborts. */
export async function supervisePostgres(
  dataDir: string,
  { log, stop, processes }: { log: Logger; stop: AbortSignal; processes: number },
): Promise<Postgres> {
  const postgres = await startPostgres(join(dataDir, 'postgres'), {
    settings: { max_connections: 200 + 3 * processes },
    onDeath() {
      if (stop.aborted) return;
      log.error('PostgreSQL ended; starting it again');
      const start = async () => stop.aborted || postgres.start();
      void retry(start, stop, (error) => log.error(reasonOf(error)));
    },
  });
  return postgres;
}
