import pg from 'pg';
import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { describeQueues } from '../db/queue-trouble.js';
import { searchQueues } from '../db/search-queues.js';
import { CARVE_FILE_ID } from '../db/work.js';
import { setAsideSelected } from '../ledger/dead-letters.js';
import { addToTimeline } from '../ledger/timeline.js';
import { putBack } from '../queue/release.js';

/** What a process is working on. */
export interface HeldMessage {
  etlId: string;
  pid: number;
  name: string;
  queue: string;
  /** Null while the process has not said which message of its batch it is on. */
  messageId: string | null;
  /** The message's media. */
  mediaId: string | null;
  /** Those of the whole batch. */
  mediaIds: string[];
  /** The file's path, or else what the process says it is on. */
  subject: string | null;
  /** False for a message that stands for more than a file, such as a load or a stage's start. */
  isFile: boolean;
  /** How many more messages the batch holds. */
  others: number;
  heldMs: number;
}

const IN_HAND = 'CASE cardinality(item_ids) WHEN 1 THEN item_ids[1] ELSE in_hand END';

/** The columns of a `HeldMessage`, for the claims on a queue. */
const selectHeld = (bus: Bus, queue: string): string =>
  `SELECT etl_id AS "etlId", pid::float8, name, "QueueItemID" AS "messageId",
          nullif("MediaID", '${NIL_GUID}') AS "mediaId", media_ids AS "mediaIds",
          CASE WHEN "QueueItemID" IS NOT NULL THEN coalesce(path, subject) END AS subject,
          path IS NOT NULL AS "isFile", cardinality(item_ids) - 1 AS others,
          round(extract(epoch FROM now() - claimed_at) * 1000)::float8 AS "heldMs"
   FROM les.claim LEFT JOIN ${bus.table(queue)} ON "QueueItemID" = ${IN_HAND},
     les.file_path(CASE "FileID" WHEN '${CARVE_FILE_ID}' THEN "ParentID" ELSE "FileID" END) AS path
   WHERE queue = ${pg.escapeLiteral(queue)}`;

/** One entry for each claim on a queue that can be read, the longest held first. */
export function listHeldMessages(bus: Bus): Promise<HeldMessage[]> {
  return bus.db.transaction(async (sql) => {
    const { rows } = await sql.query<{ queue: string }>('SELECT DISTINCT queue FROM les.claim');
    const tables = await describeQueues(
      bus,
      sql,
      rows.map(({ queue }) => queue),
    );
    const held = await searchQueues<HeldMessage>(sql, tables, {
      select: ({ name }) => selectHeld(bus, name),
    });
    return held.rows.sort((a, b) => b.heldMs - a.heldMs);
  });
}

/**
 * Makes a dead letter of the message that a process is on, and puts the rest of its batch back with no
 * try counted. That ends the claim, which the kit takes as the sign to drop its work. Changes nothing,
 * and returns undefined, unless the process is still on that very message. Call it in a transaction.
 */
export async function skipMessage(
  bus: Bus,
  sql: Sql,
  { etlId, queue, messageId, by }: { etlId: string; queue: string; messageId: string; by: string },
): Promise<HeldMessage | undefined> {
  const isOnIt = `etl_id = $2 AND ${IN_HAND} = $3`;
  const values = [queue, etlId, messageId];
  const { rows: claims } = await sql.query<{ token: string; ids: string[] }>(
    `SELECT token, item_ids AS ids FROM les.claim WHERE queue = $1 AND ${isOnIt} FOR UPDATE`,
    values,
  );
  if (!claims[0]) return undefined;
  const { token, ids } = claims[0];
  const { rows } = await sql.query<HeldMessage>(
    `SELECT $1::text AS queue, * FROM (${selectHeld(bus, queue)} AND ${isOnIt}) held`,
    values,
  );
  const held = rows[0];
  if (!held?.messageId) return undefined;

  const { name: etl, pid, mediaId, subject } = held;
  const deed = `${by} skipped ${subject ? `“${subject}”` : 'a message'}, which ${etl} (process ${pid}) was working on.`;
  await sql.query('DELETE FROM les.claim WHERE token = $1', [token]);
  if (mediaId) await addToTimeline(sql, [{ mediaId, kind: 'skipped', text: deed }]);
  await setAsideSelected(bus, sql, queue, ['SELECT $2::uuid', messageId], {
    etl,
    tries: 1,
    reason: deed,
  });
  const others = ids.filter((id) => id !== held.messageId);
  await putBack(bus, sql, queue, others);
  return held;
}
