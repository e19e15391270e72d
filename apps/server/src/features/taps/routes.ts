import { installTap, listTaps, removeTap, type Bus, type Sql, type Tap } from '#bus';
import { routes } from '#contract';
import type { Context } from '../../context/context.js';
import type { Endpoint } from '../../context/endpoint.js';
import { endpoint } from '../../http/endpoint.js';
import { found } from '../../http/problem.js';

const shown = ({ queue, capacity, dropped, enabled }: Tap) => ({
  queue,
  capacity,
  dropped,
  enabled,
});

export async function describeTaps(bus: Bus, sql: Sql) {
  return { items: (await listTaps(bus, sql)).map(shown), next: null };
}

export function tapRoutes({ bus }: Context): Endpoint[] {
  const { fileTypes, guidOrder } = bus.codec;
  return [
    endpoint(routes.getMessageFormat, async () => ({ fileTypes, guidOrder })),
    endpoint(routes.listTaps, () => describeTaps(bus, bus.db)),
    endpoint(routes.installTap, async ({ params, body }) =>
      shown(await installTap(bus, params.name, body.capacity)),
    ),
    endpoint(routes.removeTap, async ({ params: { name } }) => {
      found((await removeTap(bus, name)) || null, `tap on the queue “${name}”`);
    }),
  ];
}
