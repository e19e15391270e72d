import { repeat } from '#base';
import { debugFailure, type Context, type Feature } from '../../context/index.js';
import { accessRoutes } from './routes.js';
import { pruneAttempts } from './store/attempts.js';

/** How soon a change that another node made applies to reading and to open sockets. */
const REFRESH_MS = 500;

export function access(context: Context): Feature {
  const { bus, directory, log, pace } = context;
  const version = async (): Promise<unknown> => directory.known?.version;
  const failed = debugFailure(log, 'Could not read who has access');

  return {
    endpoints: accessRoutes(context),
    topics: { access: version, session: version },
    leaderTasks: [{ everyMs: 60_000, run: () => pruneAttempts(bus.db) }],
    async run(signal) {
      await Promise.all([
        pace.repeat([REFRESH_MS, 1000], signal, () => directory.refresh(), failed),
        repeat(60_000, signal, () => directory.saveUse(), failed),
      ]);
    },
  };
}
