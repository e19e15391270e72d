import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { workCondition } from '../db/work.js';

/** Why a load's work is left where it is. */
export type Halt = 'paused' | 'stopping';

/**
 * A SQL condition on a queue's row: it is not the work of a halted load. The list is read once for a
 * statement. As a CASE it is opaque to the planner, which would otherwise weigh each of its terms.
 */
export function notHalted(bus: Bus): string {
  return `CASE WHEN "MediaID" = ANY(ARRAY(SELECT media_id FROM les.halted_media))
    THEN NOT (${workCondition(bus)}) END IS NOT FALSE`;
}

export async function readHalt(sql: Sql, mediaId: string): Promise<Halt | undefined> {
  const { rows } = await sql.query<{ halt: Halt }>(
    'SELECT halt FROM les.halted_media WHERE media_id = $1',
    [mediaId],
  );
  return rows[0]?.halt;
}

export async function readStopping(sql: Sql): Promise<{ mediaId: string; by: string }[]> {
  const { rows } = await sql.query<{ mediaId: string; by: string }>(
    `SELECT media_id AS "mediaId", actor AS by FROM les.halted_media WHERE halt = 'stopping'`,
  );
  return rows;
}

/** For loads that have ended. A halt that the leader has yet to hear of stays until it has. */
export async function forgetHalts(sql: Sql, mediaIds: string[]): Promise<void> {
  if (mediaIds.length === 0) return;
  await sql.query(
    `DELETE FROM les.halted_media h WHERE media_id = ANY($1) AND NOT EXISTS (
       SELECT FROM les.notice WHERE media_id = h.media_id AND body->>'type' IN ('pause', 'stop'))`,
    [mediaIds],
  );
}
