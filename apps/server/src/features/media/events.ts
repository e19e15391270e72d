import type { Sql } from '#bus';
import {
  MOST_CAUSES,
  type Omission,
  type OmissionCause,
  type Page,
  type Parsed,
  type routes,
  type TimelineEntry,
} from '#contract';
import { iso, pageOf, readCursor } from '../../store/index.js';

interface PageQuery {
  limit: number;
  cursor?: string;
}

export async function listTimeline(
  sql: Sql,
  mediaId: string,
  { limit, cursor }: PageQuery,
  order: 'asc' | 'desc' = 'desc',
): Promise<Page<TimelineEntry>> {
  const { rows } = await sql.query<TimelineEntry>(
    `SELECT id, ${iso('at')} AS at, kind, text FROM les.timeline
     WHERE media_id = $1 AND ($3::bigint IS NULL OR id ${order === 'asc' ? '>' : '<'} $3)
     ORDER BY id ${order} LIMIT $2`,
    [mediaId, limit + 1, ...readCursor(cursor, 1)],
  );
  return pageOf(rows, limit, ({ id }) => [id]);
}

const OMISSIONS = `
  SELECT id, created_at AS at, 'dead-letter' AS kind, file_id, subject AS path, etl, queue,
         1 AS count, reason
  FROM les.dead_letter WHERE media_id = $1 AND counted_as IS NOT NULL
  UNION ALL
  SELECT id, at, kind, file_id, path, etl, queue, count, reason
  FROM les.omission WHERE media_id = $1`;

/** A reason without what is quoted, its paths and its numbers. "7z" and "E01" are words, and stay. */
const GENERAL_REASON = String.raw`regexp_replace(
  regexp_replace(reason, '^A link to .*, which', 'A link to …, which'),
  '“[^”]*”|"[^"]*"|\m0x[0-9a-fA-F]+|(?<!\w)''[^'']*''(?!\w)|\S*[\\/]\S*[^\s.,:;]|\m\d+([,.]\d+)*\M', '…', 'g')`;
const CAUSE = `md5(json_build_array(kind, etl, queue, ${GENERAL_REASON})::text)`;

/** Errors come before notes, so that a thousand links cannot bury one unread file. */
export async function listOmissions(
  sql: Sql,
  mediaId: string,
  { limit, cursor, cause, queue, etl }: Parsed<typeof routes.listOmissions, 'query'>,
): Promise<Page<Omission>> {
  const { rows } = await sql.query<Omission>(
    `SELECT id, ${iso('at')} AS at, kind, file_id AS "fileId", path, etl, queue, count::float8, reason
     FROM (${OMISSIONS}) AS o
     WHERE ($4::uuid IS NULL OR (kind = 'note', id) > ($3::boolean, $4))
       AND ($5::text IS NULL OR ${CAUSE} = $5)
       AND coalesce(queue = $6::text, etl = $7::text, $6 IS NULL AND $7 IS NULL)
     ORDER BY kind = 'note', id LIMIT $2`,
    [mediaId, limit + 1, ...readCursor(cursor, 2), cause, queue, etl],
  );
  return pageOf(rows, limit, ({ kind, id }) => [`${kind === 'note'}`, id]);
}

/** Equal reasons are merged first, since the pattern costs far more than the grouping. */
export async function listCauses(sql: Sql, mediaId: string): Promise<OmissionCause[]> {
  const { rows } = await sql.query<OmissionCause>(
    `SELECT ${CAUSE} AS id, kind, etl, queue, sum(count)::float8 AS count,
            CASE count(*) WHEN 1 THEN min(reason) ELSE min(${GENERAL_REASON}) END AS reason
     FROM (SELECT kind, etl, queue, reason, sum(count) AS count FROM (${OMISSIONS}) AS o
           GROUP BY kind, etl, queue, reason) AS r
     GROUP BY 1, kind, etl, queue ORDER BY kind = 'note', sum(count) DESC, 1 LIMIT ${MOST_CAUSES}`,
    [mediaId],
  );
  return rows;
}
