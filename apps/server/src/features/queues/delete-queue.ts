import {
  copyQueueOf,
  dropIfEmpty,
  readBridges,
  readRegistry,
  readRoutes,
  type Bus,
  type Sql,
} from '#bus';
import { HttpError } from '../../http/index.js';

async function userOf(bus: Bus, sql: Sql, queue: string): Promise<string | undefined> {
  if (queue === bus.maintenanceQueue) return 'maintenance';
  const etl = (await readRegistry(sql)).find((each) => each.queue === queue);
  if (etl) return `the ETL ${etl.name}`;
  const route = (await readRoutes(bus, sql)).find((each) => each.queue === queue);
  if (route) return `the route for type ${route.fileType}`;
  const bridge = (await readBridges(sql)).find((each) => copyQueueOf(each) === queue);
  return bridge && `the bridge ${bridge.name}`;
}

export function deleteQueue(bus: Bus, queue: string): Promise<void> {
  return bus.db.transaction(async (sql) => {
    const user = await userOf(bus, sql, queue);
    if (user) throw new HttpError(409, `The queue “${queue}” is needed by ${user}.`);
    if (await dropIfEmpty(bus, sql, queue)) return;
    throw new HttpError(409, `The queue “${queue}” holds messages. Move or purge them first.`);
  });
}
