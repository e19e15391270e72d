import type { Sql } from '#bus';
import type { Omission, Page, TimelineEntry } from '#contract';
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

/** Errors come before notes, so that a thousand links cannot bury one unread file. */
export async function listOmissions(
  sql: Sql,
  mediaId: string,
  { limit, cursor }: PageQuery,
): Promise<Page<Omission>> {
  const { rows } = await sql.query<Omission>(
    `SELECT id, ${iso('at')} AS at, kind, file_id AS "fileId", path, etl, queue, count::float8, reason
     FROM (SELECT id, created_at AS at, 'dead-letter' AS kind, file_id, subject AS path, etl, queue,
                  1 AS count, reason
           FROM les.dead_letter WHERE media_id = $1 AND counted_as IS NOT NULL
           UNION ALL
           SELECT id, at, kind, file_id, path, etl, queue, count, reason
           FROM les.omission WHERE media_id = $1) AS o
     WHERE $4::uuid IS NULL OR (kind = 'note', id) > ($3::boolean, $4)
     ORDER BY kind = 'note', id LIMIT $2`,
    [mediaId, limit + 1, ...readCursor(cursor, 2)],
  );
  return pageOf(rows, limit, ({ kind, id }) => [`${kind === 'note'}`, id]);
}
