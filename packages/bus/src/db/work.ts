import pg from 'pg';
import { isWork, NIL_GUID, toSigned16, type MessageRow } from '#codec';
import type { Bus } from './bus.js';
import type { Sql } from './database.js';

const between = (prefix: string): string => {
  const lowest = prefix + NIL_GUID.slice(prefix.length);
  const highest = prefix + NIL_GUID.slice(prefix.length).replaceAll('0', 'f');
  return `"FileID" BETWEEN '${lowest}' AND '${highest}'`;
};

const MAINTENANCE = between('4d61696e-7461-696e-');
export const CARVE_FILE_ID = '43617276-654d-7367-3141-592653589793';
const CARVE = `"FileID" = '${CARVE_FILE_ID}'`;
export const HAS_FACE_PREFIX = `(${between('face')} OR substr(uuid_send("FileID"), 3, 2) = decode('cefa', 'hex'))`;
const STATUS = `"DepotID" = '${NIL_GUID}' AND ${HAS_FACE_PREFIX}
  AND "MD5" !~* '^([0-9a-f]{32}|\\s*)$'`;

/** The codec's `isWork` as a SQL condition on a work queue's row; a test keeps the two alike. */
export function workCondition(bus: Bus): string {
  const complete = `"Type" = ${toSigned16(bus.codec.fileTypes.mediaComplete)} AND NOT ${CARVE}`;
  return `NOT (${MAINTENANCE} OR (${complete}) OR (${STATUS}))`;
}

/** As `workCondition`, but false throughout a queue that is no part of any load. */
export function loadWorkCondition(bus: Bus, queue: string): string {
  return `${workCondition(bus)}
    AND NOT EXISTS (SELECT FROM les.excluded_queue x WHERE x.name = ${pg.escapeLiteral(queue)})`;
}

/**
 * The queues whose rows are in no load's books. Ask after changing a queue's rows: the lock that
 * the change took then keeps the answer true until the commit.
 */
export async function excludedQueues(sql: Sql): Promise<Set<string>> {
  const { rows } = await sql.query<{ name: string }>('SELECT name FROM les.excluded_queue');
  return new Set(rows.map(({ name }) => name));
}

/** SQL for the id of the file that a work row carries, or null if it is another kind of message. */
export function carriedFileId(bus: Bus): string {
  const controlTypes = Object.values<number>(bus.codec.fileTypes).map(toSigned16);
  return `CASE WHEN "Type" NOT IN (${controlTypes.join()}) AND NOT ${CARVE} THEN "FileID" END`;
}

/** SQL for the id of the file that a work row is about. A carve block is about its parent. */
export const SUBJECT_FILE_ID = `CASE WHEN ${CARVE} THEN "ParentID" ELSE "FileID" END`;

/** A row that cannot be read is taken for work, since someone may have counted it as Sent. */
export function rowIsWork(bus: Bus, row: MessageRow): boolean {
  try {
    return isWork(bus.codec.decodeRow(row));
  } catch {
    return true;
  }
}

/** How many of these rows are work, for each media. */
export function countWorkRows(bus: Bus, rows: MessageRow[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const row of rows) {
    if (row.MediaID !== NIL_GUID && rowIsWork(bus, row))
      counts.set(row.MediaID, (counts.get(row.MediaID) ?? 0) + 1);
  }
  return counts;
}
