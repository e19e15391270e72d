import { installTap, listTaps, removeTap, type Bus, type Sql, type Tap } from '#bus';
import { routes, type ResponseOf } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found } from '../../http/index.js';
import { onlyPage } from '../../store/index.js';

const shown = ({ queue, capacity, dropped, enabled }: Tap) => ({
  queue,
  capacity,
  dropped,
  enabled,
});

export async function describeTaps(
  bus: Bus,
  sql: Sql,
): Promise<ResponseOf<typeof routes.listTaps>> {
  return onlyPage((await listTaps(bus, sql)).map(shown));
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
