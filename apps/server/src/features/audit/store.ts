import type { Sql } from '#bus';
import type { AuditEntry, Page, Parsed, routes } from '#contract';
import { iso, pageOf, readCursor } from '../../store/index.js';

export async function listAudit(
  sql: Sql,
  {
    limit,
    cursor,
    actor,
    action,
    outcome,
    search,
    since,
    until,
  }: Parsed<typeof routes.listAudit, 'query'>,
): Promise<Page<AuditEntry>> {
  const { rows } = await sql.query<AuditEntry>(
    `SELECT id, ${iso('at')} AS at, actor, via, action, target, outcome, detail, address, times
     FROM les.audit
     WHERE ($2::bigint IS NULL OR id < $2) AND ($3::text IS NULL OR actor = $3)
       AND ($4::text IS NULL OR starts_with(action, $4)) AND ($5::text IS NULL OR outcome = $5)
       AND ($6::text IS NULL OR strpos(lower(concat_ws(' ', actor, via, action, target, detail, address)), lower($6)) > 0
            OR strpos(lower(target::text), lower(btrim(to_json($6)::text, '"'))) > 0)
       AND ($7::timestamptz IS NULL OR at >= $7) AND ($8::timestamptz IS NULL OR at < $8)
     ORDER BY id DESC LIMIT $1`,
    [limit + 1, ...readCursor(cursor, 1), actor, action, outcome, search, since, until],
  );
  return pageOf(rows, limit, ({ id }) => [id]);
}

export async function newestEntries(sql: Sql): Promise<unknown> {
  return (await sql.query('SELECT id, outcome, times FROM les.audit ORDER BY id DESC LIMIT 20'))
    .rows;
}
