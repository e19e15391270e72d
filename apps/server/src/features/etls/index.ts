import { readRegistry } from '#bus';
import type { Context, Feature } from '../../context/index.js';
import { forgottenCount } from '../../store/index.js';
import { processRoutes } from './processes.js';
import { etlRoutes } from './routes.js';
import { skipRoutes } from './skip-routes.js';

export const etls = (context: Context): Feature => ({
  endpoints: [...etlRoutes(context), ...processRoutes(context), ...skipRoutes(context)],
  topics: {
    etls: forgottenCount,
    registry: async (sql) =>
      (await readRegistry(sql)).map((etl) => [etl, context.options.pool?.countOf(etl)]),
  },
});
