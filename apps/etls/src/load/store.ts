import type { Sql } from '#bus';
import type { Sample } from './sample.js';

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

export interface Source {
  root: string;
  sample: Sample;
  /** Null until it has been listed to the end. */
  size: { entries: number; files: number; bytes: number } | null;
}

export async function findSource(sql: Sql, mediaId: string): Promise<Source | undefined> {
  const { rows } = await sql.query<Source>(
    `SELECT root, sample, CASE WHEN entries IS NOT NULL THEN json_build_object('entries', entries, 'files', files, 'bytes', bytes) END AS size
     FROM les.source WHERE media_id = $1`,
    [mediaId],
  );
  return rows[0];
}

export async function saveSource(
  sql: Sql,
  mediaId: string,
  routeId: number,
  { root, sample, size }: Source,
): Promise<void> {
  await sql.query(
    `INSERT INTO les.source VALUES ($1, $2, $3, $4, $5, $6, $7)
     ON CONFLICT (media_id) DO UPDATE SET root = $3, sample = $4, entries = $5, bytes = $6, files = $7`,
    [mediaId, routeId, root, JSON.stringify(sample), size?.entries, size?.bytes, size?.files],
  );
}

export async function saveListing(
  sql: Sql,
  mediaId: string,
  files: { id: string; path: string }[],
): Promise<void> {
  if (files.length === 0) return;
  await sql.query('INSERT INTO les.listing (media_id, file_ids, paths) VALUES ($1, $2, $3)', [
    mediaId,
    files.map((file) => file.id),
    files.map((file) => file.path),
  ]);
}
