import type { Sql } from '#bus';
import type { Parsed, routes, Silence } from '#contract';
import { HttpError } from '../../../http/index.js';
import { iso } from '../../../store/index.js';

const MAX_SILENCES = 200;
const COLUMNS = `id, kind, subject, reason, created_by AS "createdBy", ${iso('until')} AS until`;

export async function listSilences(sql: Sql): Promise<Silence[]> {
  const text = `SELECT ${COLUMNS} FROM les.silence s WHERE s.until > now() ORDER BY s.until, id`;
  return (await sql.query<Silence>(text)).rows;
}

export async function createSilence(
  sql: Sql,
  { kind, subject, seconds, reason }: Parsed<typeof routes.createSilence, 'body'>,
  by: string,
): Promise<Silence> {
  const { rows } = await sql.query<Silence>(
    `INSERT INTO les.silence (kind, subject, reason, created_by, until)
     SELECT $1, $2, nullif($3, ''), $4, now() + make_interval(secs => $5)
     WHERE (SELECT count(*) FROM les.silence WHERE until > now()) < ${MAX_SILENCES}
     RETURNING ${COLUMNS}`,
    [kind, subject, reason, by, seconds],
  );
  if (rows[0]) return rows[0];
  throw new HttpError(409, `${MAX_SILENCES} silences are in force already. End one first.`);
}

export async function endSilence(sql: Sql, id: string): Promise<void> {
  const { rowCount } = await sql.query('DELETE FROM les.silence WHERE id = $1', [id]);
  if (rowCount === 0) throw new HttpError(404, `There is no silence ${id}.`);
}
