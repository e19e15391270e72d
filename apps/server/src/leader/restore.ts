import type { Sql } from '#bus';
import {
  createState,
  processKey,
  restoreMedia,
  unknownIdsIn,
  type Input,
  type MediaRecord,
  type Process,
  type Settings,
  type State,
  type Tally,
  type Worker,
} from '#monitor';
import { mediaRecord, processRecord, readingsOf, type Stored } from '../store/index.js';
import type { Lease } from './lease.js';
import { STAGE_TIMES, WAYS_FOUND } from './site.js';
import { dropForeignOrders } from './stored-orders.js';

async function restoreSome(
  sql: Sql,
  state: State,
  condition: string,
  values: unknown[] = [],
): Promise<void> {
  const { rows } = await sql.query<{
    record: Stored<MediaRecord>;
    tallies: (Omit<Stored<Tally>, 'readings'> & { readings: string | null })[] | null;
  }>(
    `SELECT record, (SELECT json_agg(t) FROM (
              SELECT media_id AS "mediaId", etl_id AS "etlId", pid, name, stage,
                     reported_sent::text AS "reportedSent", reported_received::text AS "reportedReceived",
                     sent::text, received::text, first_at AS "firstAt", last_at AS "lastAt", readings
              FROM les.tally WHERE media_id = m.id) t) AS tallies
     FROM les.media m WHERE record IS NOT NULL AND ${condition}`,
    values,
  );
  for (const { record, tallies } of rows) {
    const counted = (tallies ?? []).map((tally) => ({
      ...tally,
      readings: readingsOf(tally.readings),
      reportedSent: BigInt(tally.reportedSent),
      reportedReceived: BigInt(tally.reportedReceived),
      sent: BigInt(tally.sent),
      received: BigInt(tally.received),
    }));
    state.media.set(record.id, restoreMedia(mediaRecord(record), counted, state.clock));
  }
}

/** The state as the last leader saved it. */
export async function restoreState(sql: Sql, settings: Settings, lease: Lease): Promise<State> {
  const { clock, verbose, verboseOrder } = lease;
  const kept = async <T>(name: string): Promise<T | undefined> =>
    (await sql.query<{ value: T }>('SELECT value FROM les.setting WHERE name = $1', [name])).rows[0]
      ?.value;
  const state = {
    ...createState(settings),
    clock,
    verbose,
    verboseOrder,
    waysFound: await kept<State['waysFound']>(WAYS_FOUND),
    stageTimes: await kept<State['stageTimes']>(STAGE_TIMES),
  };
  const { rows } = await sql.query<{ record: Stored<Process> }>('SELECT record FROM les.process');
  for (const { record } of rows) state.processes.set(processKey(record), processRecord(record));
  await restoreSome(sql, state, "state IN ('loading', 'stalled')");
  await dropForeignOrders(sql, state);
  return state;
}

/** Brings back the stored media that an input mentions, and finds which new processes are the kit's. */
export async function restoreMentioned(sql: Sql, state: State, input: Input): Promise<Worker[]> {
  const { mediaIds, etlIds } = unknownIdsIn(state, input);
  if (mediaIds.length > 0) await restoreSome(sql, state, 'id = ANY($1)', [mediaIds]);
  if (etlIds.length === 0) return [];
  const { rows } = await sql.query<Worker>(
    'SELECT etl_id AS "etlId", pid::float8, name, queue, stage, host FROM les.worker WHERE etl_id = ANY($1)',
    [etlIds],
  );
  return rows;
}
