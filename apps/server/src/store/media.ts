import type { Sql } from '#bus';
import { DEFAULT_PRIORITY } from '#codec';
import type {
  Investigation,
  Media,
  MediaSample,
  MediaState,
  Page,
  Parsed,
  routes,
} from '#contract';
import { newRecord, queuedInAll, type MediaRecord } from '#monitor';
import { iso, onlyPage, pageOf, readCursor } from './paging.js';
import type { Stored } from './records.js';
import { NO_SIZE, withSizes } from './source-size.js';

type Row = Pick<
  Media,
  | 'id'
  | 'name'
  | 'path'
  | 'investigationId'
  | 'state'
  | 'paused'
  | 'stoppedBy'
  | 'sent'
  | 'percent'
  | 'priority'
  | 'inferred'
  | 'startedAt'
> & {
  record: Stored<MediaRecord> | null;
};

const COLUMNS = `m.id, m.name, m.path, m.investigation_id AS "investigationId", m.state, m.sent, m.percent,
  coalesce(p.priority, ${DEFAULT_PRIORITY}) AS priority, m.inferred, ${iso('m.started_at')} AS "startedAt", m.record,
  h.halt IS NOT DISTINCT FROM 'paused' AS paused, CASE h.halt WHEN 'stopping' THEN h.actor END AS "stoppedBy"`;
const TABLES = `les.media m LEFT JOIN les.media_priority p ON p.media_id = m.id
  LEFT JOIN les.halted_media h ON h.media_id = m.id AND m.state IN ('loading', 'stalled')`;
const SHOWN = "m.state NOT IN ('unseen', 'deleted')";

/** In milliseconds, and 0 for a load that has not ended. An index has this very expression. */
const FINISHED_MS = "coalesce((m.record->>'finishedAt')::float8, 0)";
const ERRORS = ['deadLetters', 'lost', 'writtenOff', 'problems', 'gaps']
  .map((figure) => `coalesce((m.record->>'${figure}')::numeric, 0)`)
  .join(' + ');

const SORTS = {
  started: { by: 'm.started_at', type: 'timestamptz' },
  finished: { by: FINISHED_MS, type: 'float8' },
  duration: {
    by: `greatest(${FINISHED_MS} - extract(epoch FROM m.started_at)::float8 * 1000, 0)`,
    type: 'float8',
  },
  errors: { by: `(${ERRORS})`, type: 'numeric' },
  name: { by: 'lower(m.name)', type: 'text' },
  percent: { by: 'm.percent', type: 'float8' },
  sent: { by: 'm.sent', type: 'numeric' },
  state: { by: 'm.state', type: 'text' },
};

const STATES: Record<string, string[]> = {
  unfinished: ['loading', 'stalled'],
  finished: ['complete', 'complete-with-errors'],
};

const UNHEARD = {
  code: 'working',
  text: 'Waiting for the leader to take up the load.',
  action: null,
  queue: null,
};

const COUNTED = {
  basis: 'counts',
  text: 'The message counts were checked and no queue holds work. There are no receipts to check each file against.',
} as const;

const OBSERVED = {
  basis: 'observed',
  text: 'Another monitor is in charge. Les inferred the end from a copy of its status messages.',
} as const;

function toMedia({ record: stored, ...row }: Row): Media {
  const record = stored ?? { ...newRecord(row.id, 0), diagnosis: UNHEARD };
  const { stage, pass, diagnosis, deadLetters, problems, finishedAt } = record;
  return {
    ...row,
    ...NO_SIZE,
    ...{ stage, pass, diagnosis, deadLetters, ...record.estimate },
    // The leader hears of a pause a moment after it is made.
    state: row.paused ? 'loading' : row.state,
    stoppedBy: row.stoppedBy ?? record.stoppedBy ?? null,
    received: `${record.received}`,
    problems: problems + (record.gaps ?? 0),
    proof: finishedAt === null ? null : row.inferred ? OBSERVED : (record.grounds ?? COUNTED),
    queued: record.byQueues ? queuedInAll(record) : null,
    lost: record.lost + Number(record.writtenOff),
    finishedAt: finishedAt === null ? null : new Date(finishedAt).toISOString(),
  };
}

type ListQuery = Parsed<typeof routes.listMedia, 'query'>;
type ListedRow = Row & { key: string };

/** Up to `limit + 1` rows that follow the key `after`. `stalled` keeps only, or drops, the stalled ones. */
async function listRows(
  sql: Sql,
  { limit, state, search, investigationId, finishedSince, sort, order }: ListQuery,
  after: (string | null)[],
  stalled?: boolean,
): Promise<ListedRow[]> {
  const { by, type } = SORTS[sort];
  const { rows } = await sql.query<ListedRow>(
    `SELECT ${COLUMNS}, ${by}::text AS key FROM ${TABLES}
     WHERE ${SHOWN} AND ($3::uuid IS NULL OR (${by}, m.id) ${order === 'asc' ? '>' : '<'} ($2::${type}, $3))
       AND ($4::text[] IS NULL OR m.state = ANY($4)) AND ($5::uuid IS NULL OR m.investigation_id = $5)
       AND ($6::text IS NULL OR strpos(lower(concat_ws(' ', m.name, m.path, m.id)), lower($6)) > 0)
       AND ($7::float8 IS NULL OR ${FINISHED_MS} >= greatest($7, 1))
       AND ($8::boolean IS NULL OR (m.state = 'stalled') = $8)
     ORDER BY ${by} ${order}, m.id ${order} LIMIT $1`,
    [
      limit + 1,
      ...after,
      state && (STATES[state] ?? [state]),
      investigationId,
      search,
      finishedSince && Date.parse(finishedSince),
      stalled,
    ],
  );
  return rows;
}

/** Two queries, since one that sorted by state first could use no index. */
async function listStalledFirst(sql: Sql, query: ListQuery): Promise<ListedRow[]> {
  const [key = null, id = null, state] = readCursor(query.cursor, 3);
  if (state && state !== 'stalled') return listRows(sql, query, [key, id], false);
  const stalled = await listRows(sql, query, [key, id], true);
  const others = await listRows(sql, query, [null, null], false);
  // One that resumed between the queries is in both.
  const listed = new Set(stalled.map((row) => row.id));
  return [...stalled, ...others.filter((row) => !listed.has(row.id))];
}

export async function listMedia(sql: Sql, query: ListQuery): Promise<Page<Media>> {
  const { limit, cursor, first } = query;
  const { items, next } = pageOf(
    first ? await listStalledFirst(sql, query) : await listRows(sql, query, readCursor(cursor, 2)),
    limit,
    ({ key, id, state }) => (first ? [key, id, state] : [key, id]),
    ({ key: _key, ...row }) => toMedia(row),
  );
  return { items: await withSizes(sql, items), next };
}

export async function countFinished(sql: Sql, state: MediaState, since: string): Promise<number> {
  const { rows } = await sql.query<{ count: number }>(
    `SELECT count(*)::float8 FROM les.media m WHERE m.state = $1 AND ${FINISHED_MS} >= greatest($2::float8, 1)`,
    [state, Date.parse(since)],
  );
  return rows[0]!.count;
}

export async function readSomeMedia(sql: Sql, ids: string[]): Promise<Media[]> {
  const text = `SELECT ${COLUMNS} FROM ${TABLES} WHERE m.id = ANY($1) AND ${SHOWN}`;
  return withSizes(sql, (await sql.query<Row>(text, [ids])).rows.map(toMedia));
}

export async function readMedia(sql: Sql, id: string): Promise<Media | undefined> {
  const { rows } = await sql.query<Row>(
    `SELECT ${COLUMNS} FROM ${TABLES} WHERE m.id = $1 AND ${SHOWN}`,
    [id],
  );
  return (await withSizes(sql, rows.map(toMedia)))[0];
}

export async function mediaChangedSince(
  sql: Sql,
  version: string,
  limit: number,
): Promise<{ media: Media[]; removed: boolean }> {
  const { rows } = await sql.query<Row>(
    `SELECT ${COLUMNS} FROM ${TABLES} WHERE m.version > $1 AND m.state <> 'unseen' LIMIT $2`,
    [version, limit],
  );
  const kept = rows.filter(({ record }) => record?.state !== 'deleted');
  return { media: await withSizes(sql, kept.map(toMedia)), removed: kept.length < rows.length };
}

export async function readHistory(sql: Sql, id: string): Promise<Page<MediaSample>> {
  const { rows } = await sql.query<MediaSample>(
    `SELECT ${iso('s.at')} AS at, sent, received FROM les.media_sample s WHERE media_id = $1 ORDER BY s.at`,
    [id],
  );
  return onlyPage(rows);
}

export async function listInvestigations(
  sql: Sql,
  { limit, cursor }: { limit: number; cursor?: string },
): Promise<Page<Investigation>> {
  const { rows } = await sql.query<Investigation>(
    `SELECT i.id, i.name, count(*)::float8 AS media
     FROM les.investigation i JOIN les.media m ON m.investigation_id = i.id
     WHERE $2::text IS NULL OR i.name > $2 GROUP BY i.id ORDER BY i.name LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1)],
  );
  return pageOf(rows, limit, ({ name }) => [name]);
}
