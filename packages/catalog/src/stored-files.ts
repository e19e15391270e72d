import type { Sql } from '#bus';
import { PLACE_OF_FILE, type CatalogFile } from './find-files.js';

const PAGE = 1000;

export interface StoredFile extends Pick<
  CatalogFile,
  'id' | 'seq' | 'kind' | 'path' | 'size' | 'md5' | 'sha256' | 'place'
> {
  /** For an entry of the source, its path as the file system spells it. */
  exactPath: Buffer;
}

/** A path that reads `\xE9` may hold that byte or those four characters. Only the names can tell. */
const EXACT_PATH = String.raw`CASE WHEN origin = 'normal' AND strpos(path, E'\\x') > 0 THEN (
  WITH RECURSIVE up AS (
    SELECT f.parent_id, f.path, f.raw_name, 0 AS height
    UNION ALL SELECT p.parent_id, p.path, p.raw_name, height + 1
    FROM up JOIN les.file p ON p.id = up.parent_id)
  SELECT json_agg(json_build_object('hex', encode(raw_name, 'hex'), 'text', substring(path FROM '[^/]*$'))
                  ORDER BY height DESC) FROM up) END`;

interface Name {
  hex: string | null;
  text: string;
}

/** Text becomes bytes here, since a database that is not UTF8 stores some characters as escapes. */
function joinNames(names: Name[]): Buffer {
  const parts = names.map(({ hex, text }) => hex ?? Buffer.from(text).toString('hex'));
  return Buffer.from(parts.join('2f'), 'hex');
}

/** It names only columns that every release's catalog has, so an old one can be checked as it is. */
async function select(sql: Sql, where: string, values: unknown[]): Promise<StoredFile[]> {
  const { rows } = await sql.query<Omit<StoredFile, 'exactPath'> & { exactPath: Name[] | null }>(
    `SELECT id, seq::text, kind, path, size::float8, md5, sha256, ${EXACT_PATH} AS "exactPath",
            ${PLACE_OF_FILE} AS place
     FROM (SELECT * FROM les.file WHERE ${where} ORDER BY seq LIMIT ${PAGE}) f ORDER BY f.seq`,
    values,
  );
  return rows.map((row) => ({
    ...row,
    exactPath: row.exactPath ? joinNames(row.exactPath) : Buffer.from(row.path),
  }));
}

/** A media's entries, a page at a time: all of them, or those that lay directly in its source. */
export async function* storedFiles(
  sql: Sql,
  mediaId: string,
  which: 'all' | 'source',
): AsyncGenerator<StoredFile[]> {
  const where = `media_id = $1 AND seq > $2 ${which === 'source' ? "AND origin = 'normal'" : ''}`;
  for (let after = '0'; ;) {
    const files = await select(sql, where, [mediaId, after]);
    if (files.length > 0) yield files;
    if (files.length < PAGE) return;
    after = files.at(-1)!.seq;
  }
}

export async function findStoredFile(sql: Sql, id: string): Promise<StoredFile | undefined> {
  return (await select(sql, 'id = $1', [id]))[0];
}
