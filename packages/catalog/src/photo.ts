import type { Sql } from '#bus';
import { type CatalogFile, findFiles } from './find-files.js';

/** How many leading bytes `photoMediaType` needs. */
export const PHOTO_HEAD_BYTES = 12;

/** The media type of an image that a browser shows without running anything, or else undefined. */
export function photoMediaType(head: Uint8Array): string | undefined {
  const text = Buffer.from(head.subarray(0, PHOTO_HEAD_BYTES)).toString('latin1');
  if (text.startsWith('\xff\xd8\xff')) return 'image/jpeg';
  if (text.startsWith('\x89PNG\r\n\x1a\n')) return 'image/png';
  if (/^GIF8[79]a/.test(text)) return 'image/gif';
  if (/^RIFF.{4}WEBP/s.test(text)) return 'image/webp';
  return undefined;
}

/** The file must be in the catalog already. */
export async function setPrimaryPhoto(sql: Sql, mediaId: string, fileId: string): Promise<void> {
  await sql.query(
    `INSERT INTO les.primary_photo (media_id, file_id) VALUES ($1, $2)
     ON CONFLICT (media_id) DO UPDATE SET file_id = excluded.file_id`,
    [mediaId, fileId],
  );
}

export async function findPrimaryPhoto(
  sql: Sql,
  mediaId: string,
): Promise<CatalogFile | undefined> {
  const { rows } = await sql.query<{ file_id: string }>(
    'SELECT file_id FROM les.primary_photo WHERE media_id = $1',
    [mediaId],
  );
  return (await findFiles(sql, { mediaId, ids: rows.map((row) => row.file_id), limit: 1 }))[0];
}
