import { readRegistry, unregisterEtl } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError, sharedEndpoint } from '../../http/index.js';
import { listProcesses, pageByName } from '../../store/index.js';

export function etlRoutes({ bus }: Context): Endpoint[] {
  return [
    sharedEndpoint(routes.listEtls, ({ query }) => listProcesses(bus.db, query)),
    endpoint(routes.listRegistry, async ({ query }) => {
      const registry = await readRegistry(bus.db);
      return pageByName(
        registry.map(({ ownLoadsOnly: _own, ...etl }) => ({
          ...etl,
          fileTypes: [...etl.fileTypes],
        })),
        query,
      );
    }),
    endpoint(routes.unregisterEtl, async ({ params: { name } }) => {
      const was = await bus.db.transaction((sql) => unregisterEtl(bus, sql, name));
      if (!was) throw new HttpError(404, `No ETL named ${name} is registered.`);
    }),
  ];
}
