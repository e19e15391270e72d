import type { Sql } from '#bus';
import type { Place } from './depot-format.js';
import type { FileKind, FileOrigin } from './save-files.js';

export interface CatalogFile {
  id: string;
  /** Its position in the order of cataloguing; pass the last as `after` to get the next page. */
  seq: string;
  mediaId: string;
  parentId: string | null;
  kind: FileKind;
  path: string;
  size: number;
  md5: string | null;
  sha256: string | null;
  origin: FileOrigin;
  depth: number;
  type: number | null;
  /** All that it was routed by, the first of which is `type`. */
  types: number[] | null;
  signature: number;
  modifiedAt: Date | null;
  remark: string | null;
  /** Null when it has no contents, or they are known to be missing. */
  place: Place | null;
}

export interface FileFilter {
  mediaId: string;
  ids?: string[];
  /** Null for the top of the media. */
  parentId?: string | null;
  /** Part of the path, in any case. */
  pathContains?: string;
  origin?: string;
  kind?: string;
  md5?: string;
  types?: readonly number[];
  after?: string;
  limit: number;
}

/** SQL for the `Place` of the file `f`, or null. */
export const PLACE_OF_FILE = `(
  SELECT json_build_object('depotId', d.id, 'depotPath', d.path, 'offset', c.depot_offset)
  FROM les.content c JOIN les.depot d ON d.id = c.depot_id
  WHERE c.md5 = f.md5 AND c.sha256 = f.sha256)`;

/** A page of a media's files, in the order in which they were catalogued. */
export async function findFiles(sql: Sql, filter: FileFilter): Promise<CatalogFile[]> {
  const { rows } = await sql.query<CatalogFile>(
    `SELECT f.id, f.seq::text, f.media_id AS "mediaId", f.parent_id AS "parentId", f.kind, f.path,
            f.size::float8, f.md5, f.sha256, f.origin, f.depth, f.type, f.types, f.signature::float8,
            f.modified_at AS "modifiedAt", f.remark,
            ${PLACE_OF_FILE} AS place
     FROM (
       SELECT * FROM les.file
       WHERE media_id = $1 AND seq > $2::bigint
         AND ($3::uuid[] IS NULL OR id = ANY($3))
         AND ($4::uuid IS NULL OR parent_id = $4)
         AND (NOT $5::boolean OR parent_id IS NULL)
         AND ($6::text IS NULL OR strpos(lower(path), lower($6)) > 0)
         AND ($7::text IS NULL OR origin = $7)
         AND ($8::text IS NULL OR kind = $8)
         AND ($9::text IS NULL OR md5 = $9)
         AND ($10::integer[] IS NULL OR type = ANY($10) OR types && $10)
       ORDER BY seq LIMIT $11
     ) f
     ORDER BY f.seq`,
    [
      filter.mediaId,
      filter.after ?? '0',
      filter.ids ?? null,
      filter.parentId ?? null,
      filter.parentId === null,
      filter.pathContains ?? null,
      filter.origin ?? null,
      filter.kind ?? null,
      filter.md5 ?? null,
      filter.types ?? null,
      filter.limit,
    ],
  );
  return rows;
}
