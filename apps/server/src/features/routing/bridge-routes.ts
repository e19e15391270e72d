import {
  changeRules,
  copyQueueOf,
  dropIfEmpty,
  listQueues,
  readBridges,
  removeBridge,
  saveBridge,
  type Bridge,
  type Bus,
  type Sql,
} from '#bus';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError } from '../../http/index.js';
import { onlyPage, pageByName } from '../../store/index.js';
import { describeBridges } from './store.js';

/** Each to a second bus keeps a connection open. */
const MOST_BRIDGES = 100;

/** Copies that were left in the queue of a bridge that is gone would hold their loads for ever. */
async function dropCopyQueue(bus: Bus, sql: Sql, bridge: Bridge): Promise<void> {
  const queue = copyQueueOf(bridge);
  if (bridge.bus === null || (await listQueues(bus, sql, [queue])).length === 0) return;
  if (await dropIfEmpty(bus, sql, queue)) return;
  throw new HttpError(
    409,
    `Copies are still waiting in the queue “${queue}”. Let them cross, or purge them first.`,
  );
}

export function bridgeRoutes({ bus, options }: Context): Endpoint[] {
  const buses = Object.keys(options.buses ?? {}).sort();
  return [
    endpoint(routes.listBridges, async ({ query }) =>
      pageByName(await describeBridges(bus.db), query),
    ),
    endpoint(routes.listBuses, async () => onlyPage(buses.map((name) => ({ name })))),
    endpoint(routes.saveBridge, async ({ params: { name }, body }) => {
      const bridge = { ...body, name, bus: body.bus ?? null, selector: body.selector ?? null };
      if (bridge.bus !== null && !buses.includes(bridge.bus)) {
        throw new HttpError(
          400,
          `bus: the server's setting “buses” has no ${bridge.bus}; it has ${buses.join(', ') || 'none'}`,
        );
      }
      await changeRules(bus, async (sql) => {
        const all = await readBridges(sql);
        const before = all.find((each) => each.name === name);
        if (!before && all.length >= MOST_BRIDGES)
          throw new HttpError(409, `There may be at most ${MOST_BRIDGES} bridges.`);
        if (before && bridge.bus === null) await dropCopyQueue(bus, sql, before);
        await saveBridge(bus, sql, bridge);
      });
    }),
    endpoint(routes.removeBridge, async ({ params: { name } }) => {
      await changeRules(bus, async (sql) => {
        const bridge = (await readBridges(sql)).find((each) => each.name === name);
        await dropCopyQueue(bus, sql, found(bridge, `bridge ${name}`));
        await removeBridge(sql, name);
      });
    }),
  ];
}
