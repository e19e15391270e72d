import type { Context, Feature } from '../../context/index.js';
import { readCopy } from '../../store/index.js';
import { bridgeRoutes } from './bridge-routes.js';
import { runForwarders } from './forwarders.js';
import { knownRoutes } from './known.js';
import { routingRoutes } from './routes.js';
import { describeBridges } from './store.js';

export const routing = (context: Context): Feature => ({
  endpoints: [...routingRoutes(context), ...bridgeRoutes(context)],
  topics: {
    routes: (sql) => Promise.all([knownRoutes(context.bus, sql), readCopy(sql, 'their types')]),
    bridges: describeBridges,
  },
  run: context.options.observe ? undefined : (signal) => runForwarders(context, signal),
});
