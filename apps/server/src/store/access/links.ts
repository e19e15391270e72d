/** Links that sign in as the administrator once. They name the real clock, since a replay has its own. */
import { v7 as uuidv7 } from 'uuid';
import type { Sql } from '#bus';

export async function insertLink(sql: Sql, digest: string, lifeMs: number): Promise<void> {
  await sql.query(
    `WITH expired AS (DELETE FROM les.access_key WHERE kind = 'link' AND expires_at < pg_catalog.now())
     INSERT INTO les.access_key (id, kind, digest, expires_at)
     VALUES ($1, 'link', $2, pg_catalog.now() + $3::float8 * interval '1 millisecond')
     ON CONFLICT (digest) DO NOTHING`,
    [uuidv7(), digest, lifeMs],
  );
}

/** False if it is unknown, used or too old. Of many who try at once, one succeeds. */
export async function useUpLink(sql: Sql, digest: string): Promise<boolean> {
  const { rowCount } = await sql.query(
    "DELETE FROM les.access_key WHERE kind = 'link' AND digest = $1 AND expires_at > pg_catalog.now()",
    [digest],
  );
  return rowCount > 0;
}
