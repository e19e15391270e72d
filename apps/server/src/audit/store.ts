import type { Sql } from '#bus';
import type { AuditEntry, Page, Parsed, routes } from '#contract';
import { iso, pageOf, readCursor } from '../http/paging.js';

export async function listAudit(
  sql: Sql,
  { limit, cursor, actor, action, outcome }: Parsed<typeof routes.listAudit, 'query'>,
): Promise<Page<AuditEntry>> {
  const { rows } = await sql.query<AuditEntry>(
    `SELECT id, ${iso('at')} AS at, actor, action, target, outcome, detail, address FROM les.audit
     WHERE ($2::bigint IS NULL OR id < $2) AND ($3::text IS NULL OR actor = $3)
       AND ($4::text IS NULL OR starts_with(action, $4)) AND ($5::text IS NULL OR outcome = $5)
     ORDER BY id DESC LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1), actor, action, outcome],
  );
  return pageOf(rows, limit, ({ id }) => [id]);
}

export async function newestAuditId(sql: Sql): Promise<unknown> {
  return (await sql.query('SELECT max(id) FROM les.audit')).rows;
}
