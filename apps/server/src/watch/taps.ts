import { installTap, listTaps, removeTap, TAP_MIGRATIONS, type Sql, type Tap } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { found } from '../http/problem.js';

const shown = ({ queue, capacity, dropped, enabled }: Tap) => ({
  queue,
  capacity,
  dropped,
  enabled,
});

export function taps({ bus }: Context): Feature {
  const list = async (sql: Sql) => ({ items: (await listTaps(bus, sql)).map(shown), next: null });
  const { fileTypes, guidOrder } = bus.codec;
  return {
    name: 'tap',
    migrations: TAP_MIGRATIONS,
    endpoints: [
      endpoint(routes.getMessageFormat, async () => ({ fileTypes, guidOrder })),
      endpoint(routes.listTaps, () => list(bus.db)),
      endpoint(routes.installTap, async ({ params, body }) =>
        shown(await installTap(bus, params.name, body.capacity)),
      ),
      endpoint(routes.removeTap, async ({ params: { name } }) => {
        found((await removeTap(bus, name)) || null, `tap on the queue “${name}”`);
      }),
    ],
    topics: { taps: list },
  };
}
