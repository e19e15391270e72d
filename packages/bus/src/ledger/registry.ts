import { toSigned16, toSigned32 } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { lockSchema } from '../db/migrate.js';
import { ensureQueues, explainMissingKey, ROUTE_TABLE } from '../db/queue-tables.js';

export interface EtlDeclaration {
  name: string;
  queue: string;
  stage: number;
  mode?: 'streaming' | 'linear';
  fileTypes?: readonly number[];
  routeId?: number;
  ownLoadsOnly?: boolean;
  /** The types of container whose contents it brings out, or else reports as a problem. */
  opens?: readonly number[];
  /** The types of file that it must finish though no route brings them, as with Identify. */
  dueTypes?: readonly number[];
}

export type RegistryEntry = Required<EtlDeclaration> & {
  /** A process of the kit has run as this ETL, so it gives receipts. */
  kit: boolean;
};

/** Throws an error that names the first thing wrong with a declaration. */
export function checkDeclaration({ name, queue, stage, fileTypes = [] }: EtlDeclaration): void {
  // These three names would be read as signals, not as the ETL's progress.
  if (typeof name !== 'string' || /^\s*(ping|new|idle|[0-9a-f]{32}.*|)\s*$/i.test(name)) {
    throw new Error(`An ETL cannot be named ${JSON.stringify(name)}`);
  }
  if (typeof queue !== 'string' || queue === '') throw new Error(`The ETL ${name} needs a queue`);
  if (!Number.isInteger(stage) || stage < 1 || stage > 255) {
    throw new Error(`The stage of ${name} must be from 1 to 255, not ${stage}`);
  }
  const wrong = fileTypes.find((type) => !Number.isInteger(type) || type < 0 || type > 0xffff);
  if (wrong !== undefined) {
    throw new Error(`The file types of ${name} must be from 0 to 65535, not ${wrong}`);
  }
}

export async function readRegistry(sql: Sql): Promise<RegistryEntry[]> {
  const { rows } = await sql.query<RegistryEntry>(
    `SELECT name, queue, stage, mode, file_types AS "fileTypes", route_id::float8 AS "routeId",
            own_loads_only AS "ownLoadsOnly", kit, opens, due_types AS "dueTypes"
     FROM les.registry ORDER BY stage, name, queue, route_id`,
  );
  return rows;
}

/**
 * Removes the ETLs of a name, or just the one on a queue or in a load configuration, and the routes
 * that they asked for. Their queues stay. Returns those that were removed.
 */
export async function unregisterEtl(
  bus: Bus,
  sql: Sql,
  { name, queue, routeId }: { name: string; queue?: string; routeId?: number },
  keptTypes: readonly number[] = [],
): Promise<RegistryEntry[]> {
  const registry = await readRegistry(sql);
  const removed = registry.filter(
    (etl) =>
      etl.name === name &&
      etl.queue === (queue ?? etl.queue) &&
      etl.routeId === (routeId ?? etl.routeId),
  );
  for (const entry of removed) {
    const stillWanted = registry
      .filter(
        (etl) => etl.name !== name && etl.queue === entry.queue && etl.routeId === entry.routeId,
      )
      .flatMap((etl) => etl.fileTypes);
    await sql.query('DELETE FROM les.registry WHERE (name, queue, route_id) = ($1, $2, $3)', [
      name,
      entry.queue,
      entry.routeId,
    ]);
    const routes = `FROM ${bus.table(ROUTE_TABLE)}
      WHERE "LoadConfigurationID" = $1 AND "ETLQueueName" = $2 AND "FileTypeID" = ANY($3)`;
    const unwanted = entry.fileTypes.filter(
      (type) => ![...stillWanted, ...keptTypes].includes(type),
    );
    const values = [toSigned32(entry.routeId), entry.queue, unwanted.map(toSigned16)];
    // A published table with no key refuses even a DELETE that matches nothing.
    if ((await sql.query(`SELECT ${routes}`, values)).rowCount > 0)
      await sql.query(`DELETE ${routes}`, values).catch(explainMissingKey(bus));
  }
  return removed;
}

/**
 * Records that loads need this ETL, and gives it its queue and routes. It replaces only an entry with
 * the same name, queue and load configuration.
 */
export async function registerEtl(
  bus: Bus,
  declaration: EtlDeclaration,
  kit = false,
): Promise<void> {
  checkDeclaration(declaration);
  const { name, queue, stage, mode = 'streaming', fileTypes = [] } = declaration;
  const { routeId = bus.routeId, ownLoadsOnly = false, opens = [], dueTypes = [] } = declaration;
  if (queue === bus.statusQueue) throw new Error(`The ETL ${name} cannot use the status queue`);
  await bus.prepare();
  await bus.db.transaction(async (sql) => {
    await lockSchema(sql);
    await ensureQueues(bus, sql, [queue]);
    const [before] = await unregisterEtl(bus, sql, { name, queue, routeId }, fileTypes);
    await sql.query('INSERT INTO les.registry VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)', [
      name,
      queue,
      stage,
      mode,
      fileTypes,
      routeId,
      ownLoadsOnly,
      kit || (before?.kit ?? false),
      opens,
      dueTypes,
    ]);
    const routes = bus.table(ROUTE_TABLE);
    await sql.query(
      `INSERT INTO ${routes} ("LoadConfigurationID", "FileTypeID", "ETLQueueName")
       SELECT $1::integer, unnest($2::smallint[]), $3::text
       EXCEPT SELECT "LoadConfigurationID", "FileTypeID", "ETLQueueName" FROM ${routes}`,
      [toSigned32(routeId), fileTypes.map(toSigned16), queue],
    );
  });
}
