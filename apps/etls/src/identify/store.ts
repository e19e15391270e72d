import type { Sql } from '#bus';

/** Records each file's type, and gives the ids of those whose names say that they are raw images. */
export async function saveTypes(sql: Sql, ids: string[], types: number[]): Promise<Set<string>> {
  const { rows } = await sql.query<{ id: string }>(
    `WITH typed AS (
       UPDATE les.file f SET type = ($2::jsonb ->> f.id::text)::integer
       WHERE f.id = ANY($1::uuid[]) RETURNING f.id, f.path, f.size
     )
     SELECT id FROM typed WHERE size > 0 AND right(path, 4) ~* '\\.(dd|img|raw|iso|001)$'`,
    [ids, JSON.stringify(Object.fromEntries(ids.map((id, index) => [id, types[index]])))],
  );
  return new Set(rows.map((row) => row.id));
}
