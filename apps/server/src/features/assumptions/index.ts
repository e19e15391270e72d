import type { Context, Feature } from '../../context/index.js';
import { Collector } from './collector.js';
import { assumptionRoutes } from './routes.js';

export function assumptions(context: Context): Feature {
  const collector = new Collector(context.bus);
  return {
    endpoints: assumptionRoutes(context),
    beforeStep: async (_sql, coming) => collector.beforeStep(coming),
    afterStep: () => collector.afterStep(),
    leaderTasks: [
      { everyMs: 5000, run: () => collector.sample().then(() => collector.save()) },
      { everyMs: 1000, run: () => collector.save() },
    ],
  };
}
