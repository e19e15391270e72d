import type { Context, Feature } from '../../context/index.js';
import { maintenanceRoutes } from './routes.js';
import { fingerprintRuns, pruneRuns } from './store/runs.js';
import { trackRuns } from './track.js';

export function maintenance(context: Context): Feature {
  const { bus } = context;
  return {
    endpoints: maintenanceRoutes(context),
    topics: { maintenance: fingerprintRuns },
    leaderTasks: [
      { everyMs: 500, changesBus: true, run: () => trackRuns(bus) },
      { everyMs: 3_600_000, run: () => pruneRuns(bus.db) },
    ],
  };
}
