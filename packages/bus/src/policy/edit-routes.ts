import { toSigned16, toSigned32 } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { lockSchema } from '../db/migrate.js';
import { ensureQueues, explainMissingKey, QueueError, ROUTE_TABLE } from '../db/queue-tables.js';
import { readRegistry } from '../ledger/registry.js';
import { readRoutes } from './routes.js';
import type { Route } from './rules.js';
import { parseSelector } from './selector/index.js';

export interface DescribedRoute extends Route {
  selector: string | null;
  /** The registered ETL that declares it. */
  etl: string | null;
}

const SAME_ROUTE = '"LoadConfigurationID" = $1 AND "FileTypeID" = $2 AND "ETLQueueName" = $3';

const columnsOf = ({ routeId, fileType, queue }: Route): unknown[] => [
  toSigned32(routeId),
  toSigned16(fileType),
  queue,
];

export async function describeRoutes(bus: Bus, sql: Sql): Promise<DescribedRoute[]> {
  const registry = await readRegistry(sql);
  const { rows } = await sql.query<{ key: string; selector: string }>(
    "SELECT concat_ws('/', route_id, file_type, queue) AS key, selector FROM les.route_selector",
  );
  const selectors = new Map(rows.map(({ key, selector }) => [key, selector]));
  return (await readRoutes(bus, sql)).map((route) => {
    const { routeId, fileType, queue } = route;
    const etl = registry.find(
      (each) =>
        each.queue === queue && each.routeId === routeId && each.fileTypes.includes(fileType),
    );
    const selector = selectors.get(`${routeId}/${fileType}/${queue}`) ?? null;
    return { ...route, selector, etl: etl?.name ?? null };
  });
}

async function dropSelector(sql: Sql, { routeId, fileType, queue }: Route): Promise<void> {
  await sql.query(
    'DELETE FROM les.route_selector WHERE route_id = $1 AND file_type = $2 AND queue = $3',
    [routeId, fileType, queue],
  );
}

/** Adds a route and its queue, or changes the selector of one that is there. */
export async function saveRoute(
  bus: Bus,
  sql: Sql,
  route: Route,
  selector: string | null,
): Promise<void> {
  const { routeId, fileType, queue } = route;
  if (queue === bus.statusQueue) throw new QueueError('No route may lead to the status queue.');
  const unrouted = (await readRegistry(sql)).find(
    (etl) => etl.queue === queue && etl.dueTypes.length > 0,
  );
  // Identify would be sent its own output, without end.
  if (unrouted)
    throw new QueueError(
      `No route may lead to ${unrouted.name}, which gets its files without one.`,
    );
  if (selector !== null) parseSelector(bus.codec, selector);
  // "ETLRoute" has no key, so only taking turns keeps a route from being added twice.
  await lockSchema(sql);
  await ensureQueues(bus, sql, [queue]);
  const table = bus.table(ROUTE_TABLE);
  await sql.query(
    `INSERT INTO ${table} ("LoadConfigurationID", "FileTypeID", "ETLQueueName")
     SELECT $1::integer, $2::smallint, $3::text WHERE NOT EXISTS (SELECT FROM ${table} WHERE ${SAME_ROUTE})`,
    columnsOf(route),
  );
  await dropSelector(sql, route);
  if (selector === null) return;
  await sql.query('INSERT INTO les.route_selector VALUES ($1, $2, $3, $4)', [
    routeId,
    fileType,
    queue,
    selector,
  ]);
}

export async function removeRoute(bus: Bus, sql: Sql, route: Route): Promise<void> {
  await sql
    .query(`DELETE FROM ${bus.table(ROUTE_TABLE)} WHERE ${SAME_ROUTE}`, columnsOf(route))
    .catch(explainMissingKey(bus));
  await dropSelector(sql, route);
}
