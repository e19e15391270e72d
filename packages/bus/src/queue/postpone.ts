import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { storable } from '../db/storable.js';
import { setAsideSelected } from '../ledger/dead-letters.js';
import { putBack, type Failure } from './release.js';

export interface Postponement extends Failure {
  waitMs: number;
  /** Its load cannot end until a person acts. */
  blocked: boolean;
}

/** The messages of one media that wait in one queue for their next try. */
export interface Postponed {
  mediaId: string;
  queue: string;
  count: number;
  blocked: boolean;
  /** Of one of them. */
  reason: string;
}

/** Puts back a held row whose claim has ended, to be tried later. No try is counted. */
export async function postponeRow(
  bus: Bus,
  sql: Sql,
  queue: string,
  id: string,
  { etl, reason, waitMs, blocked }: Postponement,
): Promise<void> {
  const { rows } = await sql.query<{ givenUp: boolean }>(
    `INSERT INTO les.attempt (queue, item_id, failures, media_id, not_before, reason, blocked)
     SELECT $1, "QueueItemID", 0, nullif("MediaID", '${NIL_GUID}'),
            clock_timestamp() + $3 * interval '1 ms', $4, $5
     FROM ${bus.table(queue)} WHERE "QueueItemID" = $2
     ON CONFLICT (queue, item_id) DO UPDATE SET media_id = excluded.media_id,
       not_before = excluded.not_before, reason = excluded.reason, blocked = excluded.blocked
     RETURNING given_up AS "givenUp"`,
    [queue, id, waitMs, storable(reason, 1000), blocked],
  );
  if (!rows[0]?.givenUp) return putBack(bus, sql, queue, [id]);
  await setAsideSelected(bus, sql, queue, ['SELECT $2::uuid', id], {
    etl,
    reason: `It could not be processed when the load was finished anyway: ${reason}`,
  });
}

/** A message of this media that is being tried again just now becomes a dead letter if it comes back. */
export async function giveUpRetries(sql: Sql, mediaId: string): Promise<void> {
  await sql.query('UPDATE les.attempt SET given_up = true WHERE media_id = $1', [mediaId]);
}

/** A blocked message is listed during its tries too, so that its load stays stalled. */
export async function readPostponed(sql: Sql): Promise<Postponed[]> {
  const { rows } = await sql.query<Postponed>(
    `SELECT media_id AS "mediaId", queue, count(*)::integer, blocked, min(reason) AS reason
     FROM les.attempt
     WHERE media_id IS NOT NULL AND not_before IS NOT NULL AND (blocked OR not_before > now())
     GROUP BY media_id, queue, blocked ORDER BY queue`,
  );
  return rows;
}
