import type { Context, Feature } from '../../context/index.js';
import { describeTaps, tapRoutes } from './routes.js';

export const taps = (context: Context): Feature => ({
  endpoints: tapRoutes(context),
  topics: { taps: (sql) => describeTaps(context.bus, sql) },
});
