import type { Sql } from '#bus';
import { PLACE_OF_FILE, type CatalogFile } from '#catalog';
import type { Writer } from '#etl';

export interface Part {
  md5: string;
  sha256: string;
  part: number;
  whole: boolean;
  /** Joined by spaces. */
  words: string;
}

export type TextFile = Pick<
  CatalogFile,
  'id' | 'mediaId' | 'path' | 'size' | 'md5' | 'sha256' | 'place'
>;

/** Those of these files that have contents, which are not yet in the index as a whole. */
export async function findUnindexed(sql: Sql, ids: string[]): Promise<TextFile[]> {
  // Subqueries, not joins: the tables grow faster than their statistics.
  const { rows } = await sql.query<TextFile>(
    `SELECT id, media_id AS "mediaId", path, size::float8, md5, sha256,
            ${PLACE_OF_FILE} AS place
     FROM les.file f WHERE id = ANY($1::uuid[]) AND sha256 IS NOT NULL
       AND (SELECT bool_or(whole) FROM les.content_words w
            WHERE w.md5 = f.md5 AND w.sha256 = f.sha256) IS NOT TRUE`,
    [ids],
  );
  return rows;
}

export async function measureFiles(
  sql: Sql,
  mediaId: string,
  types: number[],
): Promise<{ files: number; bytes: number }> {
  const { rows } = await sql.query<{ files: number; bytes: number }>(
    `SELECT count(*)::float8 AS files, coalesce(sum(size), 0)::float8 AS bytes
     FROM les.file WHERE media_id = $1 AND (type = ANY($2) OR types && $2)`,
    [mediaId, types],
  );
  return rows[0]!;
}

/** Parts are replaced and never removed, so a search works while contents are indexed again. */
export const saveParts: Writer<Part> = async (sql, entries) => {
  // In one order, since two processes may hold files with the same contents.
  const parts = [...new Map(entries.map(({ item }) => [`${item.sha256} ${item.part}`, item]))]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, part]) => part);
  // New parts may be cut at other places than the old, so a mixture of the two is not whole.
  for (const { md5, sha256 } of parts.filter(({ part, whole }) => part === 0 && !whole)) {
    await sql.query(
      'UPDATE les.content_words SET whole = false WHERE md5 = $1 AND sha256 = $2 AND whole',
      [md5, sha256],
    );
  }
  // GIN merges its pending entries in passes of this size, and each pass visits every word again.
  await sql.query("SET LOCAL work_mem = '64MB'");
  await sql.query(
    `INSERT INTO les.content_words (md5, sha256, part, whole, words)
     SELECT md5, sha256, part, whole, array_to_tsvector(string_to_array(words, ' '))
     FROM json_to_recordset($1) AS n (md5 text, sha256 text, part integer, whole boolean, words text)
     ON CONFLICT (md5, sha256, part) DO UPDATE SET whole = excluded.whole, words = excluded.words`,
    [JSON.stringify(parts)],
  );
};

/** Removes what 0.1.0 indexed for files that have been indexed afresh. */
export const forgetOldWords: Writer<TextFile> = async (sql, entries) => {
  await sql.query(
    'DELETE FROM les.text_index WHERE media_id = ANY($1::uuid[]) AND file_id = ANY($2::uuid[])',
    [[...new Set(entries.map(({ item }) => item.mediaId))], entries.map(({ item }) => item.id)],
  );
};
