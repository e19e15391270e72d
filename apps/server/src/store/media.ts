import type { Sql } from '#bus';
import { DEFAULT_PRIORITY } from '#codec';
import type { Investigation, Media, MediaSample, Page, Parsed, routes } from '#contract';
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
  | 'sent'
  | 'percent'
  | 'priority'
  | 'inferred'
  | 'startedAt'
> & {
  record: Stored<MediaRecord> | null;
};

const COLUMNS = `m.id, m.name, m.path, m.investigation_id AS "investigationId", m.state, m.sent, m.percent,
  coalesce(p.priority, ${DEFAULT_PRIORITY}) AS priority, m.inferred, ${iso('m.started_at')} AS "startedAt", m.record`;
const TABLES = 'les.media m LEFT JOIN les.media_priority p ON p.media_id = m.id';
const SHOWN = "m.state NOT IN ('unseen', 'deleted')";

const SORTS = {
  started: { by: 'm.started_at', type: 'timestamptz' },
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
    received: `${record.received}`,
    problems: problems + (record.gaps ?? 0),
    proof: finishedAt === null ? null : row.inferred ? OBSERVED : (record.grounds ?? COUNTED),
    queued: record.byQueues ? queuedInAll(record) : null,
    lost: record.lost + Number(record.writtenOff),
    finishedAt: finishedAt === null ? null : new Date(finishedAt).toISOString(),
  };
}

export async function listMedia(
  sql: Sql,
  query: Parsed<typeof routes.listMedia, 'query'>,
): Promise<Page<Media>> {
  const { limit, cursor, state, search, investigationId, sort, order } = query;
  const { by, type } = SORTS[sort];
  const { rows } = await sql.query<Row & { key: string }>(
    `SELECT ${COLUMNS}, ${by}::text AS key FROM ${TABLES}
     WHERE ${SHOWN} AND ($3::uuid IS NULL OR (${by}, m.id) ${order === 'asc' ? '>' : '<'} ($2::${type}, $3))
       AND ($4::text[] IS NULL OR m.state = ANY($4)) AND ($5::uuid IS NULL OR m.investigation_id = $5)
       AND ($6::text IS NULL OR strpos(lower(concat_ws(' ', m.name, m.path, m.id)), lower($6)) > 0)
     ORDER BY ${by} ${order}, m.id ${order} LIMIT $1`,
    [
      limit + 1,
      ...readCursor(cursor, 2),
      state && (STATES[state] ?? [state]),
      investigationId,
      search,
    ],
  );
  const { items, next } = pageOf(
    rows,
    limit,
    ({ key, id }) => [key, id],
    ({ key: _key, ...row }) => toMedia(row),
  );
  return { items: await withSizes(sql, items), next };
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
