import type { Sql } from '#bus';

export interface MediaName {
  id: string;
  name: string;
}

const UNNAMED = "m.name = m.id::text AND m.state NOT IN ('unseen', 'deleted')";

/** Makes pages hear of a change to these media. Call it first: the leader too locks the lease first. */
async function markChanged(sql: Sql, ids: string[]): Promise<void> {
  const { rows } = await sql.query<{ version: string }>(
    'UPDATE les.lease SET version = version + 1 RETURNING version',
  );
  await sql.query(
    `WITH processes AS (UPDATE les.process SET version = $2 WHERE media_id = ANY($1))
     UPDATE les.media SET version = $2 WHERE id = ANY($1)`,
    [ids, rows[0]!.version],
  );
}

/** Media that are still named by their GUID, in its order. */
export async function listUnnamed(sql: Sql, limit: number, after?: string): Promise<string[]> {
  const { rows } = await sql.query<{ id: string }>(
    `SELECT id FROM les.media m WHERE ${UNNAMED} AND ($2::uuid IS NULL OR id > $2)
     ORDER BY id LIMIT $1`,
    [limit, after],
  );
  return rows.map(({ id }) => id);
}

/** A name that an operator gave in the meantime stays. */
export async function nameUnnamed(sql: Sql, names: MediaName[]): Promise<void> {
  const ids = names.map(({ id }) => id);
  await markChanged(sql, ids);
  await sql.query(
    `UPDATE les.media m SET name = n.name FROM unnest($1::uuid[], $2::text[]) AS n(id, name)
     WHERE m.id = n.id AND ${UNNAMED}`,
    [ids, names.map(({ name }) => name)],
  );
}

/** What is undefined stays as it is. */
export async function updateMedia(
  sql: Sql,
  id: string,
  { name, investigationId }: { name?: string; investigationId?: string | null },
): Promise<void> {
  await markChanged(sql, [id]);
  await sql.query(
    `UPDATE les.media SET name = coalesce($2, name),
       investigation_id = CASE WHEN $3 THEN $4::uuid ELSE investigation_id END
     WHERE id = $1 AND state <> 'deleted'`,
    [id, name, investigationId !== undefined, investigationId],
  );
}
