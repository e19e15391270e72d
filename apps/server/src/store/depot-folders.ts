import type { Sql } from '#bus';
import type { DepotFolder } from '#contract';

const NAME = 'depot folders';

export async function saveDepotFolders(sql: Sql, folders: DepotFolder[]): Promise<void> {
  await sql.query(
    `INSERT INTO les.setting AS s VALUES ($1, $2)
     ON CONFLICT (name) DO UPDATE SET value = excluded.value WHERE s.value::text <> excluded.value::text`,
    [NAME, JSON.stringify(folders)],
  );
}

/** As the leader last measured them. */
export async function readDepotFolders(sql: Sql): Promise<DepotFolder[]> {
  const text = 'SELECT value FROM les.setting WHERE name = $1';
  return (await sql.query<{ value: DepotFolder[] }>(text, [NAME])).rows[0]?.value ?? [];
}
