import { readRegistry } from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError, sharedEndpoint } from '../../http/index.js';
import { listProcesses, pageByName } from '../../store/index.js';
import { listBacklogs } from './backlogs.js';
import { retireEtl } from './retire.js';

export function etlRoutes({ bus, options }: Context): Endpoint[] {
  return [
    sharedEndpoint(routes.listEtls, ({ query }) => listProcesses(bus.db, query)),
    endpoint(routes.listRegistry, async ({ query }) => {
      const registry = await readRegistry(bus.db);
      const { items, next } = pageByName(
        registry.map(({ name, queue, stage, mode, fileTypes, routeId }) => ({
          name: JSON.stringify([name, queue, routeId]),
          etl: {
            name,
            queue,
            stage,
            mode,
            fileTypes: [...fileTypes],
            routeId,
            processes: options.pool?.countOf({ name, queue }) ?? null,
          },
        })),
        query,
      );
      return { items: items.map(({ etl }) => etl), next };
    }),
    endpoint(routes.listBacklogs, ({ query }) => listBacklogs(bus.db, query)),
    endpoint(routes.unregisterEtl, async ({ params: { name }, query, actor }) => {
      if (!(await retireEtl(bus, { name, ...query }, actor.name)))
        throw new HttpError(404, `No ETL named ${name} is registered.`);
    }),
  ];
}
