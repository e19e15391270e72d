import { type Bus, searchEveryQueue, type Sql } from '#bus';
import { MAINTENANCE_FILE_IDS } from '#codec';
import { MEDIA_TABLES } from '../schema.js';
import { inSnapshot, letWait } from './snapshot.js';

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

function countMessages(bus: Bus, sql: Sql, mediaIds: string[]) {
  return searchEveryQueue<{ id: string; count: number }>(bus, sql, {
    select: ({ name }) =>
      `SELECT "MediaID" AS id, count(*)::float8 FROM ${bus.table(name)}
       WHERE ${mediaMessageCondition('ANY($1)')} GROUP BY 1`,
    values: [mediaIds],
  });
}

/** How many rows these media have in each table, and how many `messages`, at one moment. */
export function countMediaRows(bus: Bus, mediaIds: string[]): Promise<Record<string, number>> {
  const inTables = MEDIA_ROW_TABLES.map(
    (table) => `(SELECT count(*) FROM ${table} WHERE media_id = ANY($1))::float8 AS "${table}"`,
  );
  return inSnapshot(bus, async (sql) => {
    const queued = await countMessages(bus, sql, mediaIds);
    const { rows } = await sql.query<Record<string, number>>(`SELECT ${inTables.join(', ')}`, [
      mediaIds,
    ]);
    return { messages: queued.reduce((sum, { count }) => sum + count, 0), ...rows[0] };
  });
}

/**
 * True of a media that was fully erased, and has no message on any queue: it is not being loaded again.
 * `waiting` is the transaction that waits for the answer.
 */
export async function isErased(bus: Bus, waiting: Sql, mediaId: string): Promise<boolean> {
  await letWait(waiting);
  return inSnapshot(bus, async (sql) => {
    const erased = 'SELECT FROM les.deleted_media WHERE media_id = $1 AND NOT erasing';
    if ((await sql.query(erased, [mediaId])).rowCount === 0) return false;
    return (await countMessages(bus, sql, [mediaId])).length === 0;
  });
}

/** Media whose erasure has not ended, and erased ones with rows that no queued work goes with. */
export function findDeletedLeftovers(bus: Bus): Promise<string[]> {
  const hasRows = MEDIA_ROW_TABLES.map(
    (table) => `EXISTS (SELECT FROM ${table} WHERE media_id = d.media_id)`,
  );
  return inSnapshot(bus, async (sql) => {
    const { rows } = await sql.query<{ id: string; erasing: boolean }>(
      `SELECT media_id AS id, erasing FROM les.deleted_media d WHERE erasing OR ${hasRows.join(' OR ')}`,
    );
    const erased = rows.filter(({ erasing }) => !erasing).map(({ id }) => id);
    const queued = erased.length > 0 ? await countMessages(bus, sql, erased) : [];
    return rows.map(({ id }) => id).filter((id) => !queued.some((each) => each.id === id));
  });
}
