import pg from 'pg';
import { QUEUE_COLUMNS } from '#codec';
import type { Bus } from './bus.js';
import type { Sql } from './database.js';
import { sqlState } from './errors.js';
import { lockSchema } from './migrate.js';
import { fitsAsTableName } from './names-fit.js';

const TEMPLATE = 'queue template';
export const ROUTE_TABLE = 'ETLRoute';

/** The 17 columns, quoted, for a select list or an insert. */
export const COLUMN_LIST = QUEUE_COLUMNS.map((column) => pg.escapeIdentifier(column)).join(', ');

const TEMPLATE_COLUMNS = `
  "QueueItemID" uuid DEFAULT (md5(((random())::text || (clock_timestamp())::text)))::uuid PRIMARY KEY,
  "QueueItemAvailable" boolean NOT NULL,
  "Priority" integer DEFAULT 1000 NOT NULL,
  "RouteID" integer NOT NULL,
  "FileID" uuid NOT NULL,
  "ParentID" uuid NOT NULL,
  "MediaID" uuid NOT NULL,
  "DepotID" uuid NOT NULL,
  "Offset" bigint NOT NULL,
  "Length" bigint NOT NULL,
  "MD5" character(32) NOT NULL,
  "Signature" integer NOT NULL,
  "Type" smallint NOT NULL,
  "Types" smallint[],
  "DepotFilename" text NOT NULL,
  "Don't Route" boolean NOT NULL,
  "File Contents" varchar(64000)`;

/** A queue's rows are all dead within moments, so it is vacuumed by their number, not their share. */
const STORAGE = `autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000,
  autovacuum_vacuum_cost_delay = 0`;

/** A name that cannot be a queue's, or a table that is not a queue. */
export class QueueError extends Error {}

/** For a failed DELETE from the route table, which Les may not alter if another made it. */
export const explainMissingKey =
  (bus: Bus) =>
  (error: unknown): never => {
    if (sqlState(error) !== '55000') throw error;
    const table = bus.table(ROUTE_TABLE);
    throw new QueueError(
      `No route can be deleted, since ${table} is in a publication and has no key. Have its owner run: ALTER TABLE ${table} REPLICA IDENTITY FULL`,
    );
  };

/** Every table in the bus's schema with the template's columns, whoever made it. */
export async function listQueues(bus: Bus, sql: Sql, among?: string[]): Promise<string[]> {
  const { rows } = await sql.query<{ name: string }>(
    `SELECT c.relname AS name
     FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = $1 AND c.relkind IN ('r', 'p') AND NOT c.relispartition AND c.relname <> $2
       AND ($4::name[] IS NULL OR c.relname = ANY($4))
       AND cardinality($3::name[]) = (SELECT count(*) FROM pg_attribute a
             WHERE a.attrelid = c.oid AND NOT a.attisdropped AND a.attname = ANY($3))
       -- The rows of a table that inherits from the status queue are that queue's.
       AND c.oid NOT IN (
         WITH RECURSIVE below(oid) AS (
           SELECT inhrelid FROM pg_inherits JOIN pg_class p ON p.oid = inhparent
           WHERE p.relname = $5 AND p.relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = $1)
           UNION SELECT inhrelid FROM pg_inherits JOIN below ON inhparent = below.oid)
         SELECT oid FROM below)
     ORDER BY 1`,
    [bus.schema, TEMPLATE, QUEUE_COLUMNS, among ?? null, bus.statusQueue],
  );
  return rows.map((row) => row.name);
}

/** Every queue but the status queue. */
export async function workQueues(bus: Bus, sql: Sql): Promise<string[]> {
  return (await listQueues(bus, sql)).filter((queue) => queue !== bus.statusQueue);
}

async function exists(bus: Bus, sql: Sql, table: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    `SELECT FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
     WHERE n.nspname = $1 AND c.relname = $2`,
    [bus.schema, table],
  );
  return rowCount > 0;
}

/** Whether Les made this queue, going by the storage options that it gives to its own. */
export async function isOwnQueue(bus: Bus, sql: Sql, queue: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    'SELECT FROM pg_class WHERE oid = to_regclass($1) AND reloptions @> $2::text[]',
    [bus.table(queue), STORAGE.replace(/\s/g, '').split(',')],
  );
  return rowCount > 0;
}

export function checkQueueName(name: string): void {
  // PostgreSQL would cut a longer name in silence, and two queues could become one.
  if (
    typeof name !== 'string' ||
    name === '' ||
    name.includes('\0') ||
    Buffer.byteLength(name) > 63
  ) {
    throw new QueueError(`A queue's name needs 1 to 63 bytes and no NUL: ${JSON.stringify(name)}`);
  }
}

/** Creates those of the queues that are missing. Call it inside a transaction. */
export async function ensureQueues(bus: Bus, sql: Sql, names: string[]): Promise<void> {
  names.forEach(checkQueueName);
  const present = await listQueues(bus, sql, names);
  for (const name of new Set(names)) {
    if (present.includes(name)) continue;
    if (!(await fitsAsTableName(sql, name)))
      throw new QueueError(`In this database's encoding, "${name}" is too long for a queue's name`);
    await lockSchema(sql);
    if ((await listQueues(bus, sql, [name])).length > 0) continue;
    if (name === TEMPLATE || (await exists(bus, sql, name))) {
      throw new QueueError(`${bus.table(name)} is taken by something that is not a queue`);
    }
    const table = bus.table(name);
    await sql.query(`CREATE TABLE ${table} (${TEMPLATE_COLUMNS}) WITH (${STORAGE})`);
    // The status queue is read whole, in any order, so an index would only slow its senders.
    if (name === bus.statusQueue) continue;
    await sql.query(
      `CREATE INDEX ON ${table} ("Priority" DESC, "QueueItemID") WHERE "QueueItemAvailable";
       CREATE INDEX ON ${table} ("MediaID")`,
    );
  }
}

/** Les makes the template and the route table together, so a bus with no route table is another's. */
async function isAnothersWithoutRoutes(bus: Bus, sql: Sql): Promise<boolean> {
  if (await exists(bus, sql, ROUTE_TABLE)) return false;
  return (await exists(bus, sql, TEMPLATE)) || (await listQueues(bus, sql)).length > 0;
}

/**
 * Whether the route table lacks a replica identity, and is one that Les made: it has that very shape,
 * and Les made either the status queue or, in the same transaction, the maintenance queue.
 */
async function isOwnRouteTableWithoutIdentity(bus: Bus, sql: Sql): Promise<boolean> {
  const madeBy = (table: string): string =>
    `(SELECT xmin FROM pg_type WHERE oid = (SELECT reltype FROM pg_class WHERE oid = to_regclass(${table})))`;
  const { rows } = await sql.query<{ together: boolean }>(
    `SELECT ${madeBy('$1')} = ${madeBy('$2')} AND ${madeBy('$1')} <> ${madeBy("'les.migration'")} AS together
     FROM pg_class c
     WHERE oid = to_regclass($1) AND relkind = 'r' AND relreplident = 'd' AND NOT relhasindex
       AND relnatts = 3 AND pg_has_role(relowner, 'USAGE')
       AND ARRAY(SELECT atttypid::regtype FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0
                 AND attnotnull ORDER BY attnum) = '{integer,smallint,text}'`,
    [bus.table(ROUTE_TABLE), bus.table(bus.maintenanceQueue)],
  );
  if (!rows[0]) return false;
  return isOwnQueue(bus, sql, rows[0].together ? bus.maintenanceQueue : bus.statusQueue);
}

export async function createBusTables(
  bus: Bus,
  sql: Sql,
  warn: (text: string) => void = (text) => process.emitWarning(text),
): Promise<void> {
  await lockSchema(sql);
  if (await isAnothersWithoutRoutes(bus, sql)) {
    warn(
      `This bus has no "${ROUTE_TABLE}", so Les is about to create an empty one. Routes that are kept in another database do not apply to what Les sends. Beside Truxton, run "les serve --observe", which creates none.`,
    );
  }
  const schema = await sql.query('SELECT FROM pg_namespace WHERE nspname = $1', [bus.schema]);
  if (schema.rowCount === 0) await sql.query(`CREATE SCHEMA ${pg.escapeIdentifier(bus.schema)}`);
  const needsIdentity =
    !(await exists(bus, sql, ROUTE_TABLE)) || (await isOwnRouteTableWithoutIdentity(bus, sql));
  const tables = {
    [TEMPLATE]: TEMPLATE_COLUMNS,
    [ROUTE_TABLE]: `"LoadConfigurationID" integer NOT NULL, "FileTypeID" smallint NOT NULL,
                    "ETLQueueName" text NOT NULL`,
  };
  for (const [name, columns] of Object.entries(tables)) {
    if (!(await exists(bus, sql, name)))
      await sql.query(`CREATE TABLE ${bus.table(name)} (${columns})`);
  }
  // A publication needs it. A key would do too, but would refuse a route that another program repeats.
  if (needsIdentity) await sql.query(`ALTER TABLE ${bus.table(ROUTE_TABLE)} REPLICA IDENTITY FULL`);
  await ensureQueues(bus, sql, [bus.statusQueue, bus.maintenanceQueue]);
}
