/** The leader's copies of tables in the names database. They serve every node, and outlast an outage. */
import { ROUTE_TABLE, type Bus, type Route, type Sql } from '#bus';
import type { FileType } from '#contract';

interface Copies {
  'their types': FileType[];
  'their routes': Route[];
}

export async function readCopy<Name extends keyof Copies>(
  sql: Sql,
  name: Name,
): Promise<Copies[Name]> {
  const { rows } = await sql.query<{ value: Copies[Name] }>(
    'SELECT value FROM les.setting WHERE name = $1',
    [name],
  );
  return rows[0]?.value ?? [];
}

export async function saveCopy<Name extends keyof Copies>(
  sql: Sql,
  name: Name,
  rows: Copies[Name],
): Promise<void> {
  await sql.query(
    `INSERT INTO les.setting SELECT $1::text, $2::jsonb
     WHERE NOT EXISTS (SELECT FROM les.setting WHERE name = $1 AND value = $2)
     ON CONFLICT (name) DO UPDATE SET value = excluded.value`,
    [name, JSON.stringify(rows)],
  );
}

export async function dropCopies(sql: Sql): Promise<void> {
  await sql.query("DELETE FROM les.setting WHERE name IN ('their types', 'their routes')");
}

/** An observer creates no table, and its bus may have none for routes, or none that it may read. */
export async function hasRoutes(bus: Bus, sql: Sql): Promise<boolean> {
  const { rowCount } = await sql.query(
    "SELECT WHERE has_table_privilege(to_regclass($1), 'SELECT')",
    [bus.table(ROUTE_TABLE)],
  );
  return rowCount > 0;
}
