import { hasTable, type Sql } from '#bus';

export interface SourceSize {
  files: number;
  bytes: string;
  filesListed: number | null;
  bytesListed: string | null;
}

/** Adds regular files that were just read from their sources to the totals of their media. */
export async function countAsRead(
  sql: Sql,
  files: { mediaId: string; size: number }[],
): Promise<void> {
  if (files.length === 0) return;
  await sql.query(
    `INSERT INTO les.source_read AS r (media_id, files, bytes)
     SELECT media_id, count(*), sum(size) FROM unnest($1::uuid[], $2::bigint[]) AS n (media_id, size)
     GROUP BY media_id ORDER BY media_id
     ON CONFLICT (media_id) DO UPDATE SET files = r.files + excluded.files, bytes = r.bytes + excluded.bytes`,
    [files.map((file) => file.mediaId), files.map((file) => file.size)],
  );
}

/** Sets a media's totals outright. 0.1.0's Load keeps none. */
export async function setAsRead(
  sql: Sql,
  mediaId: string,
  { files, bytes }: Pick<SourceSize, 'files' | 'bytes'>,
): Promise<void> {
  await sql.query(
    `INSERT INTO les.source_read VALUES ($1, $2, $3)
     ON CONFLICT (media_id) DO UPDATE SET files = excluded.files, bytes = excluded.bytes`,
    [mediaId, files, bytes],
  );
}

/** By media. One that the catalog neither has nor expects is left out, as are all if there is no catalog. */
export async function readSourceSizes(
  sql: Sql,
  mediaIds: string[],
): Promise<Map<string, SourceSize>> {
  if (mediaIds.length === 0 || !(await hasTable(sql, 'les.source_read'))) return new Map();
  const { rows } = await sql.query<SourceSize & { id: string }>(
    `SELECT media_id AS id, coalesce(r.files, 0)::float8 AS files, coalesce(r.bytes, 0)::text AS bytes,
            s.files::float8 AS "filesListed", s.bytes::text AS "bytesListed"
     FROM unnest($1::uuid[]) AS k (media_id)
     LEFT JOIN les.source_read r USING (media_id)
     LEFT JOIN les.source s USING (media_id)
     LEFT JOIN les.plan p USING (media_id)
     WHERE coalesce(r.media_id, s.media_id, p.media_id) IS NOT NULL`,
    [mediaIds],
  );
  return new Map(rows.map(({ id, ...size }) => [id, size]));
}
