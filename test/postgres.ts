import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../apps/cli/src/postgres/index.js';

/**
 * A PostgreSQL of the caller's own, for vitest or Playwright: `url`, `pid` (to signal), `stop()`,
 * `start()` (on the same port, also after a kill), and `close()`, which removes its files too.
 */
export async function startOwnPostgres(settings: Record<string, string | number> = {}) {
  const home = await mkdtemp(join(tmpdir(), 'les-test-postgres-'));
  const postgres = await startPostgres(home, { durable: false, settings });
  const { close } = postgres;
  return Object.assign(postgres, {
    async close() {
      await close();
      await rm(home, { recursive: true, force: true, maxRetries: 5 });
    },
  });
}
