/** What a backup and a restore need to know of depots. It holds for the tables of every release. */
import { hasTable, type Sql } from '#bus';
import { depotPath } from './depot-writer.js';

/** `neededBytes` is where the last contents that the catalog knows of end. */
export async function depotsInUse(
  sql: Sql,
): Promise<{ id: string; path: string; neededBytes: number }[]> {
  if (!(await hasTable(sql, 'les.depot'))) return [];
  const { rows } = await sql.query<{ id: string; path: string; neededBytes: number }>(
    `SELECT id, path, coalesce((SELECT depot_offset + size FROM les.content WHERE depot_id = d.id
                                ORDER BY depot_offset DESC LIMIT 1), 0)::float8 AS "neededBytes"
     FROM les.depot d WHERE NOT retired ORDER BY created_at`,
  );
  return rows;
}

/**
 * Records that every depot now lies in one folder. No old path may be left: the lab that was backed
 * up may still be using those files, and maintenance here would delete them.
 */
export async function moveDepots(sql: Sql, depotDir: string): Promise<void> {
  if (!(await hasTable(sql, 'les.depot'))) return;
  const { rows } = await sql.query<{ id: string; path: string }>('SELECT id, path FROM les.depot');
  const paths = [rows.map(({ path }) => path), rows.map(({ id }) => depotPath(depotDir, id))];
  const moved =
    'FROM unnest($1::text[], $2::text[]) AS m (was, becomes) WHERE was <> becomes AND was =';
  const { rows: queues } = await sql.query<{ name: string }>(
    `SELECT c.oid::regclass::text AS name FROM pg_class c JOIN pg_attribute a ON attrelid = c.oid
     WHERE relkind = 'r' AND attname = 'DepotFilename'`,
  );
  for (const { name } of queues)
    await sql.query(
      `UPDATE ONLY ${name} SET "DepotFilename" = becomes ${moved} "DepotFilename"`,
      paths,
    );
  await sql.query(
    `UPDATE les.dead_letter SET row = jsonb_set(row, '{DepotFilename}', to_jsonb(becomes))
     ${moved} row->>'DepotFilename'`,
    paths,
  );
  await sql.query(`UPDATE les.depot SET path = becomes ${moved} path`, paths);
  await sql.query('UPDATE les.depot SET open_until = least(open_until, now())');
  // Delete Depots searches these, and the Maintenance ETL names its own as it starts.
  if (await hasTable(sql, 'les.maintenance_folder'))
    await sql.query('DELETE FROM les.maintenance_folder');
}
