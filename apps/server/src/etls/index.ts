import { readRegistry, unregisterEtl } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { pageByName } from '../http/paging.js';
import { HttpError } from '../http/problem.js';
import { sharedEndpoint } from '../http/shared.js';
import { forgottenCount, listProcesses } from './store.js';

export function etls({ bus }: Context): Feature {
  return {
    name: 'etls',
    endpoints: [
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
    ],
    topics: { etls: forgottenCount, registry: readRegistry },
  };
}
