import { forgetHalts, type Sql } from '#bus';
import {
  isUnfinished,
  mediaInHand,
  percentOf,
  timeoutOf,
  type Media,
  type Outcome,
  type Process,
  type State,
  type Tally,
} from '#monitor';
import { storedMedia, storedReadings, storedProcess, type StoredBacklog } from '../store/index.js';

export interface Stamp {
  version: string;
  inferred: boolean;
}

function backlogOf(state: State, media: Media): StoredBacklog[] {
  if (!isUnfinished(media)) return [];
  return [...state.queues.values()].flatMap(({ name, depthOf }) => {
    const depth = depthOf.get(media.id);
    return depth ? { queue: name, waiting: depth.waiting, inFlight: depth.inFlight } : [];
  });
}

/** Samples are a second apart at first, and twice as far each time the load doubles in age. */
function sampleBucket({ now }: State, { startedAt }: Media): number {
  const width =
    1000 * 2 ** Math.max(Math.ceil(Math.log2(Math.max(now - startedAt, 1) / 120_000)), 0);
  return now - (now % width);
}

async function saveMedia(sql: Sql, state: State, changed: Media[], stamp: Stamp): Promise<void> {
  if (changed.length === 0) return;
  const rows = changed.map((media) => ({
    id: media.id,
    state: media.state,
    sent: `${media.sent}`,
    received: `${media.received}`,
    percent: percentOf(media),
    started: new Date(media.startedAt),
    bucket: sampleBucket(state, media),
    record: storedMedia(media),
    backlog: backlogOf(state, media),
  }));
  await sql.query(
    `WITH changed AS (
       SELECT * FROM json_to_recordset($1) AS m(id uuid, state text, sent numeric, received numeric,
         percent float8, started timestamptz, bucket bigint, record json, backlog json)),
     sampled AS (
       INSERT INTO les.media_sample SELECT id, bucket, now(), sent, received FROM changed
       ON CONFLICT (media_id, bucket) DO UPDATE
         SET at = excluded.at, sent = excluded.sent, received = excluded.received)
     INSERT INTO les.media (id, name, state, sent, percent, started_at, record, backlog, version, inferred)
     SELECT id, id::text, state, sent, percent, started, record, backlog, $2, $3 FROM changed
     ON CONFLICT (id) DO UPDATE SET state = excluded.state, sent = excluded.sent,
       percent = excluded.percent, started_at = excluded.started_at, record = excluded.record,
       backlog = excluded.backlog, version = excluded.version, inferred = excluded.inferred`,
    [JSON.stringify(rows), stamp.version, stamp.inferred],
  );
}

/** Only the id stays, so that late messages are known for what they are. */
async function eraseHistory(sql: Sql, deleted: Media[]): Promise<void> {
  if (deleted.length === 0) return;
  await sql.query(
    `WITH tallies AS (DELETE FROM les.tally WHERE media_id = ANY($1)),
          samples AS (DELETE FROM les.media_sample WHERE media_id = ANY($1)),
          timeline AS (DELETE FROM les.timeline WHERE media_id = ANY($1))
     UPDATE les.media SET name = id::text, path = NULL, investigation_id = NULL WHERE id = ANY($1)`,
    [deleted.map((media) => media.id)],
  );
}

async function saveTallies(sql: Sql, tallies: Tally[]): Promise<void> {
  if (tallies.length === 0) return;
  // prettier-ignore
  const columns = ['mediaId', 'etlId', 'pid', 'name', 'stage', 'reportedSent', 'reportedReceived',
    'sent', 'received', 'firstAt', 'lastAt'] as const;
  await sql.query(
    `INSERT INTO les.tally
     SELECT * FROM unnest($1::uuid[], $2::uuid[], $3::bigint[], $4::text[], $5::bigint[], $6::numeric[],
       $7::numeric[], $8::numeric[], $9::numeric[], $10::float8[], $11::float8[], $12::text[])
     ON CONFLICT (media_id, etl_id, pid) DO UPDATE SET name = excluded.name, stage = excluded.stage,
       reported_sent = excluded.reported_sent, reported_received = excluded.reported_received,
       sent = excluded.sent, received = excluded.received, last_at = excluded.last_at, readings = excluded.readings`,
    [
      ...columns.map((column) => tallies.map((tally) => tally[column])),
      tallies.map((tally) => storedReadings(tally.readings)),
    ],
  );
}

async function saveProcesses(
  sql: Sql,
  state: State,
  changed: Process[],
  version: string,
): Promise<void> {
  if (changed.length === 0) return;
  const rows = changed.map((process) => ({
    id: process.etlId,
    pid: process.pid,
    state: process.state,
    media: mediaInHand(process),
    timeout: timeoutOf(state, process),
    record: storedProcess(process),
  }));
  await sql.query(
    `INSERT INTO les.process
     SELECT *, $2::bigint FROM json_to_recordset($1)
       AS p(id uuid, pid bigint, state text, media uuid, timeout float8, record json)
     ON CONFLICT (etl_id, pid) DO UPDATE SET state = excluded.state, media_id = excluded.media_id,
       timeout_ms = excluded.timeout_ms, record = excluded.record, version = excluded.version`,
    [JSON.stringify(rows), version],
  );
}

/** A worker that is not known to have exited keeps its totals, since it may yet speak again. */
async function forgetProcesses(sql: Sql, forgotten: Process[]): Promise<void> {
  if (forgotten.length === 0) return;
  await sql.query(
    `WITH workers AS (
       DELETE FROM les.worker WHERE etl_id = ANY($1) AND exited_at IS NOT NULL RETURNING etl_id),
     totals AS (DELETE FROM les.worker_total WHERE etl_id IN (SELECT etl_id FROM workers))
     DELETE FROM les.process WHERE (etl_id, pid) IN (SELECT * FROM unnest($1::uuid[], $2::bigint[]))`,
    [forgotten.map((process) => process.etlId), forgotten.map((process) => process.pid)],
  );
}

export async function saveOutcome(
  sql: Sql,
  state: State,
  outcome: Outcome,
  stamp: Stamp,
): Promise<void> {
  const media = [...outcome.media];
  await saveMedia(sql, state, media, stamp);
  await forgetHalts(
    sql,
    media.filter((each) => !isUnfinished(each) && !each.erasing).map(({ id }) => id),
  );
  await saveTallies(sql, [...outcome.tallies]);
  await eraseHistory(
    sql,
    media.filter(({ state: phase }) => phase === 'deleted'),
  );
  await saveProcesses(sql, state, [...outcome.processes], stamp.version);
  await forgetProcesses(sql, outcome.forgotten);
}
