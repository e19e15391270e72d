import type { Context, Feature } from '../../context/index.js';
import { summaryRoutes } from './routes.js';
import { pruneTimeouts, recordTimeouts } from './timeouts.js';

export function summary(context: Context): Feature {
  return {
    endpoints: summaryRoutes(context),
    duringStep: (sql, { effects }) => recordTimeouts(sql, effects.timedOut),
    leaderTasks: [{ everyMs: 600_000, run: () => pruneTimeouts(context.bus.db) }],
  };
}
