import { listQueues, ROUTE_TABLE, type Bus } from '#bus';
import { agreeing, disagreeing, type Sighting } from './sightings.js';
import { readCountings, readLayout, readUnclearLoads } from './store.js';

const ROUTE_COLUMNS = ['LoadConfigurationID', 'FileTypeID', 'ETLQueueName'];

const WAYS: Record<string, string> = {
  delta: 'increments',
  restart: 'totals that start again on a restart',
  'from-new': 'totals that start again at New',
  lifetime: "totals over a process's life",
  none: 'no counts, but zeros or times',
};

/** What the monitor has found out about processes that are not built on the kit. */
export async function judgeCounts({ db }: Bus): Promise<Sighting[]> {
  const countings = await readCountings(db);
  const ways = countings.filter(({ way }) => way !== 'total').map(({ way }) => WAYS[way]);
  const finding = `Some processes report ${ways.map((way) => way ?? 'in another way').join('; ')}.`;
  const unclear = await readUnclearLoads(db);
  return [
    {
      ...disagreeing(
        'counts',
        "Les could not tell what a load's figures mean.",
        `The load “${unclear.name}”`,
      ),
      count: unclear.count,
    },
    ...countings.map(({ way, count, name }) =>
      way === 'total'
        ? agreeing('counts', `“${name}” reports running totals`, count)
        : { ...disagreeing('counts', finding, `“${name}” reports ${WAYS[way] ?? way}`), count },
    ),
  ].filter(({ count }) => count > 0);
}

/** Where the queues and the routes are. */
export async function judgeLayout(bus: Bus): Promise<Sighting[]> {
  const { db, schema, statusQueue, maintenanceQueue } = bus;
  // Les makes these two itself, so they prove nothing.
  const queues = (await listQueues(bus, db)).filter(
    (name) => name !== statusQueue && name !== maintenanceQueue,
  );
  const { elsewhere, routeColumns, unused } = await readLayout(bus);
  const sightings: Sighting[] = [];
  if (queues.length > 0) {
    sightings.push(agreeing('bus-schema', `“${queues[0]}” in “${schema}”`, queues.length));
  } else if (elsewhere) {
    const finding = 'It has no work queue, and another schema has queues.';
    sightings.push(disagreeing('bus-schema', finding, `The schema “${elsewhere}”`));
  }

  const missing = ROUTE_COLUMNS.filter((column) => !routeColumns?.includes(column));
  const table = `“${ROUTE_TABLE}” in “${schema}”`;
  // Les may have made an empty one itself.
  if (missing.length === 0 && unused) return sightings;
  if (missing.length === 0) sightings.push(agreeing('route-table', table));
  else if (routeColumns)
    sightings.push(disagreeing('route-table', `It lacks ${missing.join(', ')}.`, table));
  else if (queues.length > 0)
    sightings.push(disagreeing('route-table', 'There is no such table.', `No ${table}`));
  return sightings;
}
