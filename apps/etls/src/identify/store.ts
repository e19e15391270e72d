import type { Sql } from '#bus';
import { CONTENT_TYPES as TYPES } from '#etl';

/** A raw image has no signature, and may well start with a file of some other type. */
const RAW_IMAGE = String.raw`\.(dd|img|raw|iso|001)$`;
/** Nor have the later parts of a split file. A .z64 or .z80 is a game or assembly code. */
const LATER_PART = String.raw`\.(z(?!64|80)\d\d|(7z|zip|rar|tar|t?gz|xz|bz2|zst|dd|img|raw|iso)\.((?!00[01])\d{3}|a[b-z]))$`;
/** A bare number counts only when the contents are of no known type: logs are numbered too. */
const NUMBERED = String.raw`\.(?!00[01])0\d\d$`;

/**
 * Adds the types that a file's name gives it, and `any`, to those found in its contents. Records
 * them all, and returns them in the order of `files`.
 */
export async function saveTypes(
  sql: Sql,
  files: { id: string; types: number[] }[],
): Promise<number[][]> {
  const { rows } = await sql.query<{ id: string; types: number[] }>(
    `UPDATE les.file f SET (type, types) = (
       SELECT found[1], found || array_remove(ARRAY[
         CASE WHEN f.size > 0 AND right(f.path, 4) ~* $3 AND ${TYPES['disk-image']} <> ALL(found)
              THEN ${TYPES['disk-image']} END,
         CASE WHEN f.size > 0 AND (right(f.path, 8) ~* $4
                OR (found[1] = ${TYPES.unknown} AND right(f.path, 4) ~ $5))
              THEN ${TYPES.split} END,
         ${TYPES.any}], NULL)
       FROM (SELECT ($2::jsonb ->> f.id::text)::integer[] AS found) AS given
     )
     WHERE f.id = ANY($1::uuid[]) RETURNING f.id, f.types`,
    [
      files.map(({ id }) => id),
      JSON.stringify(Object.fromEntries(files.map(({ id, types }) => [id, `{${types.join()}}`]))),
      RAW_IMAGE,
      LATER_PART,
      NUMBERED,
    ],
  );
  const saved = new Map(rows.map(({ id, types }) => [id, types]));
  // The catalog does not have a file that someone else loaded.
  return files.map(({ id, types }) => saved.get(id) ?? [...types, TYPES.any]);
}
