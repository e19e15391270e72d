import type { Sql } from '#bus';

/** A condition on `les.content c`: no file has these contents. */
export const UNUSED_CONTENTS =
  'NOT EXISTS (SELECT FROM les.file f WHERE f.md5 = c.md5 AND f.sha256 = c.sha256)';

export async function countUnusedContents(sql: Sql): Promise<{ count: number; bytes: number }> {
  const { rows } = await sql.query<{ count: number; bytes: number }>(
    `SELECT count(*)::float8, coalesce(sum(size), 0)::float8 AS bytes
     FROM les.content c WHERE ${UNUSED_CONTENTS}`,
  );
  return rows[0]!;
}
