import type { Sql } from '#bus';
import type { CarveMessage, FileMessage } from '#codec';

export interface CarveSource {
  path: string | null;
  /** Where the whole file lies in the block's depot, if that is known. */
  offset: number | null;
  size: number | null;
}

export async function saveSources(sql: Sql, files: FileMessage[]): Promise<void> {
  await sql.query(
    `INSERT INTO les.carve_source (media_id, file_id, depot_id, depot_offset, size)
     SELECT * FROM unnest($1::uuid[], $2::uuid[], $3::uuid[], $4::bigint[], $5::bigint[])
     ON CONFLICT DO NOTHING`,
    [
      files.map((file) => file.mediaId),
      files.map((file) => file.fileId),
      files.map((file) => file.depotId),
      files.map((file) => String(file.offset)),
      files.map((file) => String(file.length)),
    ],
  );
}

/** A block that someone else cut has no record of its own, but its file may be in the catalog. */
export async function findSource(sql: Sql, block: CarveMessage): Promise<CarveSource> {
  const { rows } = await sql.query<CarveSource>(
    `SELECT f.path, coalesce(s.depot_offset, c.depot_offset)::float8 AS offset,
            coalesce(s.size, c.size)::float8 AS size
     FROM (SELECT) one
     LEFT JOIN les.carve_source s ON (s.media_id, s.file_id, s.depot_id) = ($1, $2, $3)
     LEFT JOIN les.file f ON f.id = $2
     LEFT JOIN les.content c ON (c.md5, c.sha256, c.depot_id) = (f.md5, f.sha256, $3)`,
    [block.mediaId, block.parentId, block.depotId],
  );
  return rows[0]!;
}
