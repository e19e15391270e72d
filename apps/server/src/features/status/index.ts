import type { Context, Feature } from '../../context/index.js';
import { statusRoutes } from './routes.js';
import { listDumps, saveDump } from './store.js';

/** More Dump messages than this in one batch would only save the same thing again. */
const DUMPS_PER_STEP = 5;

export const status = (context: Context): Feature => ({
  endpoints: statusRoutes(context),
  topics: { dumps: (sql) => listDumps(sql, { limit: 1 }) },
  async duringStep(sql, { effects, state }) {
    for (let left = Math.min(effects.dumps.length, DUMPS_PER_STEP); left > 0; left--)
      await saveDump(sql, state, context.node);
  },
});
