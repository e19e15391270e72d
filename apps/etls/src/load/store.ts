import type { Sql } from '#bus';

export interface Known {
  size: number;
  remark: string | null;
}

/** Those of these files that an earlier try has catalogued. */
export async function findKnown(sql: Sql, ids: string[]): Promise<Map<string, Known>> {
  // LATERAL with LIMIT makes each a look-up by key, whatever the statistics of a young table say.
  const { rows } = await sql.query<Known & { id: string }>(
    `SELECT f.* FROM unnest($1::uuid[]) AS k (id)
     CROSS JOIN LATERAL (SELECT id, size::float8, remark FROM les.file WHERE id = k.id LIMIT 1) f`,
    [ids],
  );
  return new Map(rows.map((row) => [row.id, row]));
}

export async function setRemark(sql: Sql, id: string, remark: string): Promise<void> {
  await sql.query('UPDATE les.file SET remark = $2 WHERE id = $1', [id, remark]);
}
