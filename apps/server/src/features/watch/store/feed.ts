import type { Sql } from '#bus';
import type { MessageJson, QueueRow } from '#codec';
import type { Order } from '#monitor';
import type { RecordedStep } from './recording-format.js';

const KEPT = "interval '1 minute'";
const KEPT_BYTES = 64 * 2 ** 20;
const READ_BYTES = 2 ** 20;

export interface FeedRow {
  queue: string;
  at: number;
  row: QueueRow;
  /** Why Les would not take it. */
  problem?: string;
}

export interface FeedEntry {
  /** Rows from taps, and rows of the status queue that were no status messages. */
  rows: FeedRow[];
  heard?: { at: number; messages: { message: MessageJson; order: Order }[] };
  /** The rest of what the step decided from, while someone records. */
  step?: RecordedStep;
}

/** How many entries and messages the feed has had before this point. */
export interface FeedPlace {
  entries: number;
  messages: number;
}

export interface Audience {
  watching: boolean;
  recording: boolean;
  /** A recorder waits for the monitor's whole state. Only one call is told so. */
  needsState: boolean;
}

const PRESENT = 'FROM les.watcher WHERE expires_at > clock_timestamp()';

export async function isWatched(sql: Sql): Promise<boolean> {
  return (await sql.query(`SELECT ${PRESENT} LIMIT 1`)).rowCount > 0;
}

export async function takeAudience(sql: Sql): Promise<Audience> {
  const { rows } = await sql.query<Audience>(
    `WITH served AS (UPDATE les.watcher SET needs_state = false WHERE needs_state RETURNING id)
     SELECT count(*) > 0 AS watching, coalesce(bool_or(recording), false) AS recording,
            EXISTS (SELECT FROM served) AS "needsState" ${PRESENT}`,
  );
  return rows[0]!;
}

export async function saveWatcher(
  sql: Sql,
  watcher: { id: string; recording: boolean; needsState: boolean },
): Promise<void> {
  await sql.query(
    `INSERT INTO les.watcher AS w VALUES ($1, $2, $3, clock_timestamp() + ${KEPT})
     ON CONFLICT (id) DO UPDATE SET expires_at = excluded.expires_at, needs_state = w.needs_state OR $3`,
    [watcher.id, watcher.recording, watcher.needsState],
  );
}

export async function removeWatcher(sql: Sql, id: string): Promise<void> {
  await sql.query('DELETE FROM les.watcher WHERE id = $1', [id]);
}

/** Other writers wait until the transaction ends, so call it late. */
export async function appendToFeed(sql: Sql, entry: FeedEntry): Promise<void> {
  await sql.query(
    `WITH head AS (
       UPDATE les.feed_head SET entries = entries + 1, messages = messages + $1, bytes = bytes + octet_length($2)
       RETURNING *)
     INSERT INTO les.feed (id, messages_before, messages_after, bytes_before, body)
     SELECT entries, messages - $1, messages, bytes - octet_length($2), $2 FROM head`,
    [entry.rows.length + (entry.heard?.messages.length ?? 0), JSON.stringify(entry)],
  );
}

export async function endOfFeed(sql: Sql): Promise<FeedPlace> {
  const { rows } = await sql.query<FeedPlace>(
    'SELECT entries::float8, messages::float8 FROM les.feed_head',
  );
  return rows[0]!;
}

/** The next entries after a place: about a megabyte of them, and at least one if there is any. */
export async function readFeed(
  sql: Sql,
  after: FeedPlace,
): Promise<{ entry: FeedEntry; before: FeedPlace; after: FeedPlace }[]> {
  const { rows } = await sql.query<{ id: number; from: number; to: number; body: string }>(
    `SELECT id::float8, messages_before::float8 AS from, messages_after::float8 AS to, body FROM les.feed
     WHERE id > $1 AND bytes_before < ${READ_BYTES} + (SELECT min(bytes_before) FROM les.feed WHERE id > $1)
     ORDER BY 1`,
    [after.entries],
  );
  return rows.map(({ id, from, to, body }) => ({
    entry: JSON.parse(body) as FeedEntry,
    before: { entries: id - 1, messages: from },
    after: { entries: id, messages: to },
  }));
}

/** The newest entry stays, since it is what tells a late reader how much went before it. */
export async function pruneFeed(sql: Sql): Promise<void> {
  await sql.query(
    `WITH lapsed AS (DELETE FROM les.watcher WHERE expires_at < clock_timestamp())
     DELETE FROM les.feed USING les.feed_head
     WHERE id < entries AND (bytes_before < bytes - ${KEPT_BYTES} OR written_at < clock_timestamp() - ${KEPT})`,
  );
}

/** The names of media by id, and of ETL processes by `etlId/pid`. */
export async function readNames(
  sql: Sql,
  mediaIds: string[],
  etlIds: string[],
): Promise<Map<string, string>> {
  const { rows } = await sql.query<{ key: string; name: string }>(
    `SELECT id::text AS key, name FROM les.media WHERE id = ANY($1) AND name <> id::text
     UNION ALL
     SELECT etl_id || '/' || pid, record->>'name' FROM les.process
     WHERE etl_id = ANY($2) AND record->>'name' <> ''`,
    [mediaIds, etlIds],
  );
  return new Map(rows.map(({ key, name }) => [key, name]));
}
