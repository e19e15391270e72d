import type { Context, Feature } from '../../context/index.js';
import { feedReruns } from './feed.js';
import { rerunRoutes } from './routes.js';

export const rerun = (context: Context): Feature => ({
  endpoints: rerunRoutes(context),
  leaderTasks: [{ everyMs: 500, changesBus: true, run: () => feedReruns(context) }],
});
