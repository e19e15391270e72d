import { readRegistry } from '#bus';
import type { Context, Feature } from '../../context/index.js';
import { forgottenCount } from '../../store/index.js';
import { etlRoutes } from './routes.js';

export function etls(context: Context): Feature {
  return {
    endpoints: etlRoutes(context),
    topics: { etls: forgottenCount, registry: readRegistry },
  };
}
