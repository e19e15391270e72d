import { toUnsigned16, toUnsigned32, type Message } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { ROUTE_TABLE } from '../db/queue-tables.js';
import { currentRules } from './current-rules.js';
import type { Route } from './rules.js';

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
  const rules = await currentRules(bus, sql);
  const routesByKey = new Map<string, Route[]>();
  for (const route of await readRoutes(bus, sql)) {
    const key = `${route.routeId}/${route.fileType}`;
    routesByKey.set(key, [...(routesByKey.get(key) ?? []), route]);
  }
  return (message) => [
    ...new Set(
      bus.codec
        .routingTypes(message)
        .flatMap((type) => routesByKey.get(`${message.routeId ?? 0}/${type}`) ?? [])
        .filter((route) => rules.selects(route, message))
        .map((route) => route.queue),
    ),
  ];
}
