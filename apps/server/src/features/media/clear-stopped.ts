import {
  BRIEF_WAIT_MS,
  describeError,
  queuesHolding,
  readStopping,
  setAsideStopped,
  takeBackLongJobs,
  type Sql,
} from '#bus';
import { LOAD_QUEUE } from '#catalog';
import type { Context } from '../../context/index.js';

/** Then the list of stopped loads is read again, so that a huge one keeps no other waiting. */
const TURN_MS = 2000;

/** Any row that is held under no claim may be in such a process's hands. */
async function isAnotherMakerBusy(sql: Sql, mediaId: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    `SELECT FROM les.process
     WHERE state = 'busy' AND NOT (record->>'kit')::boolean AND media_id = $1 LIMIT 1`,
    [mediaId],
  );
  return rowCount > 0;
}

/**
 * Turns the work of stopped loads into dead letters, which name each file and can be retried. It is
 * repeated until the load ends, since jobs in hand come back and other makers' ETLs go on sending.
 */
export async function clearStoppedLoads({ bus, log }: Context): Promise<void> {
  const { db } = bus;
  for (const { mediaId, by } of await readStopping(db)) {
    await db.transaction((sql) => takeBackLongJobs(bus, sql, mediaId));
    const unowned = !(await isAnotherMakerBusy(db, mediaId));
    const queues = await db.transaction((sql) => queuesHolding(bus, sql, mediaId));
    const deadline = performance.now() + TURN_MS;
    for (const queue of queues) {
      const what =
        queue === LOAD_QUEUE
          ? 'The source had not been read to the end'
          : 'It had not been processed';
      const some = { mediaId, unowned, reason: `${what} when ${by} stopped the load.` };
      const setAside = async (sql: Sql): Promise<number> => {
        await sql.query(`SET LOCAL lock_timeout = ${BRIEF_WAIT_MS}`);
        return setAsideStopped(bus, sql, queue, some);
      };
      try {
        while ((await db.transaction(setAside)) > 0 && performance.now() < deadline);
      } catch (error) {
        log.warn(
          { mediaId, queue, reason: describeError(error) },
          'Could not set aside the work of a stopped load',
        );
      }
    }
  }
}
