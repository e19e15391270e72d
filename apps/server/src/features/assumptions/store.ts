import { COLUMN_LIST, ROUTE_TABLE, sqlState, type Bus, type Sql } from '#bus';
import { QUEUE_COLUMNS, type QueueRow } from '#codec';
import type { Sighting } from './sightings.js';

/** Locked, dropped, or not ours to read. */
const OUT_OF_REACH = ['55P03', '42P01', '42501'];

/** What was seen under other settings says nothing about these. */
const setupOf = ({ schema, statusQueue, maintenanceQueue, codec }: Bus): string =>
  JSON.stringify([schema, statusQueue, maintenanceQueue, codec.fileTypes]);

/** Takes sightings that are summed already. */
export async function addSightings(bus: Bus, sightings: Sighting[]): Promise<void> {
  await bus.db.query(
    `INSERT INTO les.sighting AS s
     SELECT $1, * FROM json_to_recordset($2)
       AS seen(assumption text, agrees boolean, count bigint, finding text, example text)
     ON CONFLICT (setup, assumption, agrees) DO UPDATE
       SET count = s.count + excluded.count, finding = excluded.finding, example = excluded.example`,
    [setupOf(bus), JSON.stringify(sightings)],
  );
}

export async function readSightings(bus: Bus): Promise<Sighting[]> {
  const { rows } = await bus.db.query<Sighting>(
    'SELECT assumption, agrees, count::float8, finding, example FROM les.sighting WHERE setup = $1',
    [setupOf(bus)],
  );
  return rows;
}

/** A few rows of a queue, or none if it is out of reach. */
export async function sampleQueue(bus: Bus, queue: string, limit: number): Promise<QueueRow[]> {
  try {
    return await bus.db.transaction(async (sql) => {
      await sql.query("SET LOCAL lock_timeout = '100ms'");
      const select = `SELECT ${COLUMN_LIST} FROM ${bus.table(queue)} LIMIT $1`;
      return (await sql.query<QueueRow>(select, [limit])).rows;
    });
  } catch (error) {
    if (OUT_OF_REACH.includes(sqlState(error) ?? '')) return [];
    throw error;
  }
}

interface Counting {
  way: string;
  count: number;
  name: string;
}

/** A process that has given no figure yet is left out. */
export async function readCountings(sql: Sql): Promise<Counting[]> {
  const { rows } = await sql.query<Counting>(
    `SELECT coalesce(record->'counting'->>'way', 'total') AS way, count(*)::integer,
            max(record->>'name') AS name
     FROM les.process
     WHERE record->>'kit' IS DISTINCT FROM 'true'
       AND (record->'counting'->>'way' <> 'total' OR record->>'sent' <> '0' OR record->>'received' <> '0')
     GROUP BY 1 ORDER BY 1`,
  );
  return rows;
}

export async function readUnclearLoads(sql: Sql): Promise<Omit<Counting, 'way'>> {
  const { rows } = await sql.query<Omit<Counting, 'way'>>(
    `SELECT count(*)::integer, max(coalesce(nullif(name, ''), id::text)) AS name
     FROM les.media WHERE record->'diagnosis'->>'code' = 'counts-unclear'`,
  );
  return rows[0]!;
}

interface Layout {
  /** Another schema that has queues. */
  elsewhere: string | null;
  routeColumns: string[] | null;
  /** The route table has never held a row. It is told by its size, which needs no right. */
  unused: boolean | null;
}

export async function readLayout({ db, schema }: Bus): Promise<Layout> {
  const { rows } = await db.query<Layout>(
    `WITH tables AS (
       SELECT c.oid, n.nspname, c.relname, array_agg(a.attname::text) AS columns
       FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
       JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
       WHERE c.relkind IN ('r', 'p', 'v', 'f') AND n.nspname NOT IN ('pg_catalog', 'information_schema')
       GROUP BY 1, 2, 3)
     SELECT (SELECT min(nspname::text) FROM tables
             WHERE nspname NOT IN ($1, 'les') AND columns @> $3::text[]) AS elsewhere,
            (SELECT columns FROM tables WHERE nspname = $1 AND relname = $2) AS "routeColumns",
            (SELECT pg_relation_size(oid) = 0 FROM tables WHERE nspname = $1 AND relname = $2) AS unused`,
    [schema, ROUTE_TABLE, QUEUE_COLUMNS],
  );
  return rows[0]!;
}
