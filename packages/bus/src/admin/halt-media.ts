import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { listQueues } from '../db/queue-tables.js';
import { ROW_WAIT_MS, tryOnQueue } from '../db/queue-trouble.js';
import { queuesHolding } from '../db/search-queues.js';
import { wakeConsumers } from '../db/wake.js';
import { loadWorkCondition } from '../db/work.js';
import { setAsideSelected } from '../ledger/dead-letters.js';
import { postNotices } from '../ledger/notices.js';
import { currentRules } from '../policy/current-rules.js';
import type { Halt } from '../policy/halts.js';
import { putBack } from '../queue/release.js';

/** By then a batch has either ended or said which media it is on. */
const LONG_CLAIM = '2 seconds';

/** From the commit on, none of the media's work is claimed. */
export async function haltMedia(sql: Sql, mediaId: string, halt: Halt, by: string): Promise<void> {
  await sql.query(
    `INSERT INTO les.halted_media VALUES ($1, $2, $3)
     ON CONFLICT (media_id) DO UPDATE SET halt = excluded.halt, actor = excluded.actor`,
    [mediaId, halt, by],
  );
  await postNotices(sql, [{ type: halt === 'paused' ? 'pause' : 'stop', mediaId, by }]);
}

export async function resumeMedia(bus: Bus, sql: Sql, mediaId: string, by: string): Promise<void> {
  await sql.query('DELETE FROM les.halted_media WHERE media_id = $1', [mediaId]);
  const rules = await currentRules(bus, sql);
  for (const queue of await queuesHolding(bus, sql, mediaId)) {
    // A row is as old as its last write, so without one the pause would count toward its expiry.
    if (rules.settingsOf(queue).expireAfterMs !== null) {
      const touch = () =>
        sql.query(
          `UPDATE ${bus.table(queue)} SET "Priority" = "Priority"
         WHERE "MediaID" = $1 AND "QueueItemAvailable"`,
          [mediaId],
        );
      await tryOnQueue(sql, queue, touch, ROW_WAIT_MS);
    }
    await wakeConsumers(sql, queue);
  }
  await postNotices(sql, [{ type: 'resume', mediaId, by }]);
}

/** Ends the long jobs on a media, which may never reach a checkpoint. No try is counted. */
export async function takeBackLongJobs(bus: Bus, sql: Sql, mediaId: string): Promise<void> {
  const { rows } = await sql.query<{ token: string; queue: string; ids: string[] }>(
    `SELECT token, queue, item_ids AS ids FROM les.claim
     WHERE media_ids[1] = $1 AND claimed_at < now() - $2::interval FOR UPDATE SKIP LOCKED`,
    [mediaId, LONG_CLAIM],
  );
  for (const { token, queue, ids } of rows) {
    await tryOnQueue(sql, queue, async () => {
      await sql.query('DELETE FROM les.claim WHERE token = $1', [token]);
      if ((await listQueues(bus, sql, [queue])).length > 0) await putBack(bus, sql, queue, ids);
    });
  }
}

/**
 * Turns some waiting work of a stopped load into dead letters, and returns how much. With `unowned`,
 * it also takes the rows that are held under no recorded claim.
 */
export function setAsideStopped(
  bus: Bus,
  sql: Sql,
  queue: string,
  { mediaId, reason, unowned }: { mediaId: string; reason: string; unowned: boolean },
): Promise<number> {
  // The load may have ended since the caller looked, and what is retried then must be left alone.
  const select = `SELECT "QueueItemID" FROM ${bus.table(queue)}
    WHERE "MediaID" = $2 AND ${loadWorkCondition(bus, queue)}
      AND EXISTS (SELECT FROM les.halted_media WHERE media_id = $2 AND halt = 'stopping')
      AND ("QueueItemAvailable"
        OR $3 AND "QueueItemID" NOT IN (SELECT unnest(item_ids) FROM les.claim WHERE queue = $1))
    LIMIT 1000 FOR UPDATE SKIP LOCKED`;
  return setAsideSelected(bus, sql, queue, [select, mediaId, unowned], { reason });
}
