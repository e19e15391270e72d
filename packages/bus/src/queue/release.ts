import { plural } from '#base';
import { NIL_GUID } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { listQueues } from '../db/queue-tables.js';
import { ROW_WAIT_MS, tryOnQueue } from '../db/queue-trouble.js';
import { storable } from '../db/storable.js';
import { wakeConsumers } from '../db/wake.js';
import { loadWorkCondition } from '../db/work.js';
import { setAsideSelected } from '../ledger/dead-letters.js';
import { postNotices } from '../ledger/notices.js';
import { addToTimeline } from '../ledger/timeline.js';
import { currentRules } from '../policy/current-rules.js';
import { retryWaitMs } from '../policy/queue-settings.js';
import { endClaim, type Claim } from './claim.js';

/** However far it gets between them, a message may fail only this many times its queue's tries. */
const ALL_TRIES_FACTOR = 10;
/** A queue may allow any number of tries, so a message keeps its first error and the latest ones. */
const ERRORS_KEPT = 100;

export interface Failure {
  etl: string;
  reason: string;
  stack?: string;
}

/** Makes held rows available again, with no mark against them. Their claim must have ended. */
export async function putBack(bus: Bus, sql: Sql, queue: string, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await sql.query(
    `UPDATE ${bus.table(queue)} SET "QueueItemAvailable" = true WHERE "QueueItemID" = ANY($1)`,
    [ids],
  );
  await wakeConsumers(sql, queue);
}

/**
 * Counts a failure against held rows whose claim has ended. Each goes back, or becomes a dead letter
 * if that was its last try. Several rows that failed together all go back at once, to be tried alone,
 * since the guilty one is not known. Returns how many went back.
 *
 * The count starts afresh when the checkpoint has moved since the last failure: a long job may
 * outlive many crashes, as long as it gets further between them.
 */
export async function failRows(
  bus: Bus,
  sql: Sql,
  queue: string,
  ids: string[],
  { etl, reason, stack, backOff = false }: Failure & { backOff?: boolean },
): Promise<number> {
  const { tries, retryAfterMs } = (await currentRules(bus, sql)).settingsOf(queue);
  const error = {
    message: storable(reason, 2000),
    // Not thousands of copies for a batch: the guilty row gets its own when it is tried alone.
    stack: stack && ids.length === 1 ? storable(stack, 8000) : null,
  };
  const numbered = (number: string): string =>
    `jsonb_build_array($3::jsonb || jsonb_build_object('try', ${number}, 'at',
       to_char(clock_timestamp() AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')))`;
  const { rows } = await sql.query<{ id: string; failures: number; all: number; givenUp: boolean }>(
    `INSERT INTO les.attempt AS a (queue, item_id, failures, all_failures, media_id, errors)
     SELECT $1, "QueueItemID", 1, 1, nullif("MediaID", '${NIL_GUID}'), ${numbered('1')}
     FROM ${bus.table(queue)} WHERE "QueueItemID" = ANY($2)
     ON CONFLICT (queue, item_id) DO UPDATE SET
       failures = CASE WHEN a.failed_state = coalesce(a.state::text, 'null') THEN a.failures + 1 ELSE 1 END,
       failed_state = coalesce(a.state::text, 'null'), all_failures = a.all_failures + 1,
       media_id = excluded.media_id, not_before = NULL, blocked = false,
       errors = CASE WHEN jsonb_array_length(a.errors) < ${ERRORS_KEPT} THEN a.errors ELSE a.errors - 1 END
         || ${numbered('a.all_failures + 1')}
     RETURNING item_id AS id, failures, all_failures AS all, given_up AS "givenUp"`,
    [queue, ids, JSON.stringify(error)],
  );
  const alone = ids.length === 1 ? rows[0] : undefined;
  if (
    alone &&
    (alone.givenUp || alone.failures >= tries || alone.all >= tries * ALL_TRIES_FACTOR)
  ) {
    await setAsideSelected(bus, sql, queue, ['SELECT $2::uuid', alone.id], {
      etl,
      tries: alone.all,
      reason: `${etl} failed ${alone.all === 1 ? 'once' : `${alone.all} times`}: ${reason}`,
    });
    return 0;
  }
  if (alone && backOff && retryAfterMs !== null) {
    await sql.query(
      `UPDATE les.attempt SET not_before = clock_timestamp() + $3 * interval '1 ms', reason = $4
       WHERE queue = $1 AND item_id = $2`,
      [queue, alone.id, retryWaitMs(retryAfterMs, alone.failures), storable(reason, 1000)],
    );
  }
  await putBack(bus, sql, queue, ids);
  return rows.length;
}

/** Gives up a whole claim. With a reason, it counts as a failed try of every row. */
export async function release(
  bus: Bus,
  sql: Sql,
  held: Claim,
  reason?: string,
  how: { backOff?: boolean; stack?: string } = {},
): Promise<void> {
  await endClaim(sql, held);
  const ids = held.rows.map((row) => row.QueueItemID);
  if (reason === undefined) await putBack(bus, sql, held.queue, ids);
  else await failRows(bus, sql, held.queue, ids, { etl: held.owner.name, reason, ...how });
}

/**
 * Takes back everything that a process holds. With a reason, it counts as a failed try. A claim that
 * its owner has locked is passed over, since that transaction is about to commit or be ended.
 * Returns how many rows were held.
 */
export async function takeBack(
  bus: Bus,
  sql: Sql,
  process: { etlId: string; pid: number },
  reason?: string,
): Promise<number> {
  const { rows } = await sql.query<{ queue: string; name: string; ids: string[]; media: string[] }>(
    `DELETE FROM les.claim WHERE token = ANY(ARRAY(
       SELECT token FROM les.claim WHERE etl_id = $1 AND pid = $2 FOR UPDATE SKIP LOCKED))
     RETURNING queue, name, item_ids AS ids, media_ids AS media`,
    [process.etlId, process.pid],
  );
  for (const { queue, name: etl, ids, media } of rows) {
    if ((await listQueues(bus, sql, [queue])).length === 0) continue;
    if (reason === undefined) {
      await putBack(bus, sql, queue, ids);
    } else if ((await failRows(bus, sql, queue, ids, { etl, reason })) > 0) {
      const text = `Put back ${plural(ids.length, 'message')} that ${etl} (process ${process.pid}) held: ${reason}.`;
      await addToTimeline(
        sql,
        media.map((mediaId) => ({ mediaId, kind: 'retried', text })),
      );
    }
  }
  return rows.reduce((sum, { ids }) => sum + ids.length, 0);
}

/**
 * Puts back held rows that belong to no recorded claim, which is to say those of ETLs not built on
 * the kit. Nothing stops such an ETL from finishing them too. Returns how many.
 */
export async function releaseUnowned(
  bus: Bus,
  sql: Sql,
  queue: string,
  only: { mediaId?: string; ids?: string[] } = {},
): Promise<number> {
  const { rowCount } = await sql.query(
    `UPDATE ${bus.table(queue)} SET "QueueItemAvailable" = true
     WHERE NOT "QueueItemAvailable" AND ($2::uuid IS NULL OR "MediaID" = $2)
       AND ($3::uuid[] IS NULL OR "QueueItemID" = ANY($3))
       AND "QueueItemID" NOT IN (SELECT unnest(item_ids) FROM les.claim WHERE queue = $1)`,
    [queue, only.mediaId, only.ids],
  );
  if (rowCount > 0) await wakeConsumers(sql, queue);
  return rowCount;
}

/** Turns some work, of one media or of all, that no recorded claim holds into dead letters. Returns how much. */
export async function setAsideUnclaimed(
  bus: Bus,
  sql: Sql,
  queue: string,
  mediaId: string | null,
  why: { reason: string; etl?: string },
): Promise<number> {
  const select = `SELECT "QueueItemID" FROM ${bus.table(queue)} WHERE ($2::uuid IS NULL OR "MediaID" = $2) AND ${loadWorkCondition(bus, queue)}
    AND "QueueItemID" NOT IN (SELECT unnest(item_ids) FROM les.claim WHERE queue = $1)
    LIMIT 1000 FOR UPDATE SKIP LOCKED`;
  return setAsideSelected(bus, sql, queue, [select, mediaId], why);
}

/**
 * For whoever knows that processes have ended: what they held goes back at once, with no wait for a
 * timeout. With `blame`, that counts as a failed try.
 */
export async function reportExit(
  bus: Bus,
  which: { etlId: string } | { supervisor: string },
  { blame, reason }: { blame: boolean; reason: string },
): Promise<void> {
  await bus.prepare();
  await bus.db.transaction(async (sql) => {
    const { rows } = await sql.query<{ etlId: string; pid: number; queue: string }>(
      `UPDATE les.worker SET exited_at = now()
       WHERE exited_at IS NULL AND (etl_id = $1 OR supervisor = $2)
       RETURNING etl_id AS "etlId", pid::float8, queue`,
      ['etlId' in which ? which.etlId : null, 'supervisor' in which ? which.supervisor : null],
    );
    for (const { queue, ...process } of rows) {
      let held = 0;
      const back = async () =>
        (held = await takeBack(bus, sql, process, blame ? reason : undefined));
      // What a queue in trouble does not take back now, the leader puts back later.
      const trouble = await tryOnQueue(sql, queue, back, ROW_WAIT_MS);
      const crashed = blame && (held > 0 || trouble !== undefined);
      await postNotices(sql, [{ type: 'exit', ...process, crashed }]);
    }
  });
}
