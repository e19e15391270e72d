import { deadLetterCondition, type DeadLetterFilter, type Sql } from '#bus';
import type { DeadLetter, DeadLetterCause, DeadLetterDetail, Page } from '#contract';
import { iso, onlyPage, pageOf, readCursor } from '../../store/index.js';

const COLUMNS = `d.id, d.queue, d.reason, d.media_id AS "mediaId", m.name AS "mediaName",
  d.file_id AS "fileId", left(d.subject, 500) AS subject, d.etl, d.tries, ${iso('d.created_at')} AS "createdAt"`;
const TABLES = 'les.dead_letter d LEFT JOIN les.media m ON m.id = d.media_id';

export async function listDeadLetters(
  sql: Sql,
  { limit, cursor, ...filter }: DeadLetterFilter & { limit: number; cursor?: string },
): Promise<Page<DeadLetter>> {
  const [condition, values] = deadLetterCondition(filter);
  const { rows } = await sql.query<DeadLetter>(
    `SELECT ${COLUMNS} FROM ${TABLES} WHERE ${condition} AND ($6::uuid IS NULL OR d.id < $6)
     ORDER BY d.id DESC LIMIT $5`,
    [...values, limit + 1, ...readCursor(cursor, 1)],
  );
  return pageOf(rows, limit, ({ id }) => [id]);
}

export async function readDeadLetter(sql: Sql, id: string): Promise<DeadLetterDetail | undefined> {
  const { rows } = await sql.query<DeadLetterDetail>(
    `SELECT ${COLUMNS}, d.row, d.errors FROM ${TABLES} WHERE d.id = $1`,
    [id],
  );
  return rows[0];
}

export async function listCauses(sql: Sql): Promise<Page<DeadLetterCause>> {
  const { rows } = await sql.query<DeadLetterCause>(
    `SELECT queue, cause, count(*)::float8 AS count, ${iso('max(created_at)')} AS "lastAt"
     FROM les.dead_letter GROUP BY queue, cause ORDER BY 3 DESC, 1, 2 LIMIT 200`,
  );
  return onlyPage(rows);
}
