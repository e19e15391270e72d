import { toUnsigned16, toUnsigned32, type Message } from '#codec';
import type { Bus } from './bus.js';
import type { Sql } from './database.js';
import { ROUTE_TABLE } from './queues.js';

export interface Route {
  routeId: number;
  fileType: number;
  queue: string;
}

export async function readRoutes(bus: Bus, sql: Sql): Promise<Route[]> {
  const { rows } = await sql.query<Route>(
    `SELECT DISTINCT "LoadConfigurationID" AS "routeId", "FileTypeID" AS "fileType",
            "ETLQueueName" AS queue
     FROM ${bus.table(ROUTE_TABLE)}
     WHERE "LoadConfigurationID" IS NOT NULL AND "FileTypeID" IS NOT NULL AND "ETLQueueName" <> ''`,
  );
  return rows.map(({ routeId, fileType, queue }) => ({
    routeId: toUnsigned32(routeId),
    fileType: toUnsigned16(fileType),
    queue,
  }));
}

/** Returns a function that gives the queues to which a message is routed, each once. */
export async function loadRouter(bus: Bus, sql: Sql): Promise<(message: Message) => string[]> {
  const queuesByKey = new Map<string, string[]>();
  for (const { routeId, fileType, queue } of await readRoutes(bus, sql)) {
    const key = `${routeId}/${fileType}`;
    queuesByKey.set(key, [...(queuesByKey.get(key) ?? []), queue]);
  }
  return (message) => [
    ...new Set(
      bus.codec
        .routingTypes(message)
        .flatMap((type) => queuesByKey.get(`${message.routeId ?? 0}/${type}`) ?? []),
    ),
  ];
}
