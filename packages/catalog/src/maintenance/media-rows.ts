import { type Bus, workQueues, type Sql } from '#bus';
import { MAINTENANCE_FILE_IDS } from '#codec';
import { MEDIA_TABLES } from '../schema.js';

const TASK_IDS = Object.values(MAINTENANCE_FILE_IDS).map((id) => `'${id}'`);

/** Every table of the catalog and the bus whose rows belong to one media, in an order fit for deleting. */
export const MEDIA_ROW_TABLES: readonly string[] = [
  'les.dead_letter',
  ...MEDIA_TABLES,
  'les.receipt',
  'les.plan',
  'les.omission',
  'les.timeline',
  'les.media_priority',
  'les.worker_total',
];

/** Selects a media's queue rows. Maintenance messages stay, so that each of their runs gets an answer. */
export function mediaMessageCondition(mediaId: string): string {
  return `"MediaID" = ${mediaId} AND "FileID" NOT IN (${TASK_IDS.join(', ')})`;
}

/** How many rows these media have in each table, and how many `messages`, at one moment. */
export async function countMediaRows(
  bus: Bus,
  sql: Sql,
  mediaIds: string[],
): Promise<Record<string, number>> {
  const inQueues = (await workQueues(bus, sql)).map(
    (queue) =>
      `(SELECT count(*) FROM ${bus.table(queue)} WHERE ${mediaMessageCondition('ANY($1)')})`,
  );
  const inTables = MEDIA_ROW_TABLES.map(
    (table) => `(SELECT count(*) FROM ${table} WHERE media_id = ANY($1))::float8 AS "${table}"`,
  );
  const { rows } = await sql.query<Record<string, number>>(
    `SELECT (${['0', ...inQueues].join(' + ')})::float8 AS messages, ${inTables.join(', ')}`,
    [mediaIds],
  );
  return rows[0]!;
}

/** True of a media that was fully erased, and has no message on any queue: it is not being loaded again. */
export async function isErasedCondition(bus: Bus, sql: Sql, mediaId: string): Promise<string> {
  return [
    `EXISTS (SELECT FROM les.deleted_media WHERE media_id = ${mediaId} AND NOT erasing)`,
    ...(await workQueues(bus, sql)).map(
      (queue) =>
        `NOT EXISTS (SELECT FROM ${bus.table(queue)} WHERE ${mediaMessageCondition(mediaId)})`,
    ),
  ].join(' AND ');
}

/** Media whose erasure has not ended, and erased ones with rows that no queued work goes with. */
export async function findDeletedLeftovers(bus: Bus, sql: Sql): Promise<string[]> {
  const hasRows = MEDIA_ROW_TABLES.map(
    (table) => `EXISTS (SELECT FROM ${table} WHERE media_id = d.media_id)`,
  );
  const { rows } = await sql.query<{ id: string }>(
    `SELECT media_id AS id FROM les.deleted_media d
     WHERE erasing OR ((${hasRows.join(' OR ')}) AND ${await isErasedCondition(bus, sql, 'd.media_id')})`,
  );
  return rows.map(({ id }) => id);
}
