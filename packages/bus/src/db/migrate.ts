import type { Database, Sql } from './database.js';

/** Makes changes to the schema take turns. It ends with the transaction, so a pooler is no obstacle. */
export async function lockSchema(sql: Sql): Promise<void> {
  await sql.query("SELECT pg_advisory_xact_lock(hashtext('les schema'))");
}

/** `name` includes its schema. An earlier release, or a bus with no catalog, lacks some tables. */
export async function hasTable(sql: Sql, name: string): Promise<boolean> {
  return (await sql.query('SELECT WHERE to_regclass($1) IS NOT NULL', [name])).rowCount > 0;
}

/** How many of a component's migrations have been applied. */
export async function schemaVersion(sql: Sql, component: string): Promise<number> {
  const table = await sql.query(
    "SELECT FROM pg_tables WHERE schemaname = 'les' AND tablename = 'migration'",
  );
  if (table.rowCount === 0) return 0;
  const { rows } = await sql.query<{ version: number }>(
    'SELECT version FROM les.migration WHERE component = $1',
    [component],
  );
  return rows[0]?.version ?? 0;
}

/**
 * Applies the steps that a component's tables have not had yet, all or none. Steps are only ever
 * appended. A schema that is up to date needs no lock and no right to create anything.
 */
export async function migrate(
  db: Database,
  component: string,
  steps: readonly string[],
): Promise<void> {
  async function pending(sql: Sql): Promise<readonly string[]> {
    const version = await schemaVersion(sql, component);
    if (version > steps.length) {
      throw new Error(
        `The database was written by a newer Les: its ${component} tables are at version ` +
          `${version}, and this release knows ${steps.length}. Upgrade Les.`,
      );
    }
    return steps.slice(version);
  }

  if ((await pending(db)).length === 0) return;
  await db.transaction(
    async (sql) => {
      await sql.query('SET LOCAL lock_timeout = 0');
      await lockSchema(sql);
      // IF NOT EXISTS would still demand the right to create schemas.
      const schema = await sql.query("SELECT FROM pg_namespace WHERE nspname = 'les'");
      if (schema.rowCount === 0) await sql.query('CREATE SCHEMA les');
      await sql.query(
        'CREATE TABLE IF NOT EXISTS les.migration (component text PRIMARY KEY, version integer NOT NULL)',
      );
      for (const step of await pending(sql)) await sql.query(step);
      await sql.query(
        `INSERT INTO les.migration VALUES ($1, $2)
         ON CONFLICT (component) DO UPDATE SET version = excluded.version`,
        [component, steps.length],
      );
    },
    { timeoutMs: 30 * 60_000 },
  );
}
