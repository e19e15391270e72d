import type { Sql } from '#bus';

export interface Lineage {
  path: string;
  /** The name, within its parent, of the file and of each ancestor, if it was generated. */
  generatedNames: string[];
}

/** A file that someone else loaded is not in the catalog, and goes by its id. */
export async function findLineage(sql: Sql, fileId: string): Promise<Lineage> {
  const { rows } = await sql.query<{ path: string; origin: string }>(
    'SELECT path, origin FROM les.file WHERE id = $1',
    [fileId],
  );
  const { path = fileId, origin = 'normal' } = rows[0] ?? {};
  if (origin === 'normal') return { path, generatedNames: [] };
  const generated = await sql.query<{ name: string }>(
    `WITH RECURSIVE up AS (
       SELECT id, parent_id, path, origin FROM les.file WHERE id = $1
       UNION
       SELECT f.id, f.parent_id, f.path, f.origin
       FROM up JOIN les.file f ON f.id = up.parent_id WHERE up.origin <> 'normal'
     )
     SELECT substr(child.path, length(coalesce(parent.path, child.parent_id::text)) + 2) AS name
     FROM up child LEFT JOIN up parent ON parent.id = child.parent_id
     WHERE child.origin = 'generated'`,
    [fileId],
  );
  return { path, generatedNames: generated.rows.map(({ name }) => name) };
}
