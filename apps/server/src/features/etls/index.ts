import { readRegistry } from '#bus';
import type { Context, Feature } from '../../context/context.js';
import { forgottenCount } from '../../store/processes.js';
import { etlRoutes } from './routes.js';

export function etls(context: Context): Feature {
  return {
    endpoints: etlRoutes(context),
    topics: { etls: forgottenCount, registry: readRegistry },
  };
}
