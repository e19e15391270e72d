import { routes, type MaintenanceRun } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, isConfined } from '../../http/index.js';
import { checkArguments } from './arguments.js';
import { cancelRun } from './cancel.js';
import { previewOf } from './preview.js';
import { startMaintenance } from './start.js';
import { listRuns, readRun } from './store/runs.js';

export function maintenanceRoutes({ bus, options }: Context): Endpoint[] {
  const { db } = bus;
  const named = async (id: string): Promise<MaintenanceRun> =>
    found(await readRun(db, id), `maintenance run ${id}`);

  return [
    endpoint(routes.listMaintenanceRuns, ({ query }) => listRuns(db, query)),
    endpoint(routes.getMaintenanceRun, ({ params }) => named(params.id)),
    endpoint(routes.previewMaintenance, ({ params, query }) =>
      previewOf(bus, params.task, query.mediaId),
    ),
    endpoint(routes.startMaintenance, async ({ params: { task }, body, actor, request }) => {
      const wanted = await checkArguments(task, body, actor, options.mediaFolders);
      const key = request.get('idempotency-key');
      const asker = { actor: actor.name, confined: isConfined(actor), key };
      return named(await startMaintenance(bus, { task, ...wanted }, asker));
    }),
    endpoint(routes.cancelMaintenanceRun, async ({ params: { id }, actor }) => {
      await cancelRun(bus, (await named(id)).id, actor.name);
      return named(id);
    }),
  ];
}
