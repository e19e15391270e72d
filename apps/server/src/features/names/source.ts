/** What Les asks of the names database. */
import { ROUTE_TABLE, storable, type Route, type Sql } from '#bus';
import { toUnsigned16, toUnsigned32 } from '#codec';
import type { FileType } from '#contract';
import type { MediaName } from '../../store/index.js';

const MEDIA_QUERY = 'SELECT "ID", "Name" FROM "Media"';
const MAX_ROWS = 100_000;
const MAX_NAME_LENGTH = 200;

/** The query's first column is a media's GUID, as a uuid or as text, and its second is the name. */
export async function readMediaNames(
  sql: Sql,
  ids: string[],
  query = MEDIA_QUERY,
): Promise<MediaName[]> {
  const { rows } = await sql.query<MediaName>(
    `SELECT id, min(name) AS name FROM (
       SELECT lower(btrim(q.les_id::text, '{} ')) AS id, left(btrim(q.les_name::text), 1000) AS name
       FROM (${query.replace(/[;\s]+$/, '')}\n) AS q(les_id, les_name)) named
     WHERE id = ANY($1) AND name NOT IN ('', id) GROUP BY id`,
    [ids],
  );
  return rows.map(({ id, name }) => ({ id, name: storable(name, MAX_NAME_LENGTH) }));
}

export async function readTypes(sql: Sql): Promise<FileType[]> {
  const { rows } = await sql.query<FileType>(
    `SELECT "ID"::integer AS number, left(btrim("ShortName"), ${MAX_NAME_LENGTH}) AS name
     FROM "FileType" WHERE "ID" BETWEEN -32768 AND 65535 AND btrim("ShortName") <> ''
     ORDER BY 1, 2 LIMIT ${MAX_ROWS}`,
  );
  return rows.map(({ name, number }) => ({ name, number: toUnsigned16(number) }));
}

export async function readTheirRoutes(sql: Sql): Promise<Route[]> {
  const { rows } = await sql.query<Route>(
    `SELECT DISTINCT "LoadConfigurationID"::integer AS "routeId", "FileTypeID"::integer AS "fileType",
            "ETLQueueName" AS queue
     FROM "${ROUTE_TABLE}"
     WHERE "LoadConfigurationID" IS NOT NULL AND "FileTypeID" IS NOT NULL AND "ETLQueueName" <> ''
     ORDER BY 1, 2, 3 LIMIT ${MAX_ROWS}`,
  );
  return rows.map(({ routeId, fileType, queue }) => ({
    routeId: toUnsigned32(routeId),
    fileType: toUnsigned16(fileType),
    queue,
  }));
}
