import { describeRoutes } from '#bus';
import type { Context, Feature } from '../../context/index.js';
import { bridgeRoutes } from './bridge-routes.js';
import { runForwarders } from './forwarders.js';
import { routingRoutes } from './routes.js';
import { describeBridges } from './store.js';

export const routing = (context: Context): Feature => ({
  endpoints: [...routingRoutes(context), ...bridgeRoutes(context)],
  topics: { routes: (sql) => describeRoutes(context.bus, sql), bridges: describeBridges },
  run: context.options.observe ? undefined : (signal) => runForwarders(context, signal),
});
