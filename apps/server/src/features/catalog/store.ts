import { type Sql } from '#bus';
import { contentTypeName, type CatalogFile } from '#catalog';
import type { MediaFile } from '#contract';

/** Files as the API shows them, with their tags and without their place in a depot. */
export async function describeFiles(sql: Sql, files: CatalogFile[]): Promise<MediaFile[]> {
  if (files.length === 0) return [];
  const { rows } = await sql.query<Pick<MediaFile, 'hasChildren' | 'tags'>>(
    `SELECT (SELECT true FROM les.file WHERE parent_id = k.id ORDER BY seq LIMIT 1) IS NOT NULL
              AS "hasChildren",
            ARRAY(SELECT t.name FROM les.tagged_item i JOIN les.tag t ON t.id = i.tag_id
                  WHERE i.media_id = $1 AND i.item_id = k.id ORDER BY t.name) AS tags
     FROM unnest($2::uuid[]) WITH ORDINALITY AS k (id, position) ORDER BY k.position`,
    [files[0]!.mediaId, files.map((file) => file.id)],
  );
  return files.map((file, index) => ({
    id: file.id,
    parentId: file.parentId,
    kind: file.kind,
    path: file.path,
    size: file.size,
    md5: file.md5,
    sha256: file.sha256,
    origin: file.origin,
    type: file.type === null ? null : (contentTypeName(file.type) ?? 'other'),
    typeId: file.type,
    modifiedAt: file.modifiedAt?.toISOString() ?? null,
    remark: file.remark,
    ...rows[index]!,
  }));
}
