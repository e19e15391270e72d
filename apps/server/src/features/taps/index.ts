import type { Context, Feature } from '../../context/index.js';
import { describeTaps, tapRoutes } from './routes.js';

export function taps(context: Context): Feature {
  return {
    endpoints: tapRoutes(context),
    topics: { taps: (sql) => describeTaps(context.bus, sql) },
  };
}
