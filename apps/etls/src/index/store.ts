import type { Sql } from '#bus';
import type { Writer } from '#etl';

export interface Part {
  mediaId: string;
  fileId: string;
  part: number;
  /** Joined by spaces. */
  words: string;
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

/** A file's first part replaces all that it had, so a search works throughout a rebuild. */
export const saveParts: Writer<Part> = async (sql, entries) => {
  const parts = entries.map((entry) => entry.item);
  const firsts = parts.filter((part) => part.part === 0);
  // GIN merges its pending entries in passes of this size, and each pass visits every word again.
  await sql.query("SET LOCAL work_mem = '64MB'");
  await sql.query(
    'DELETE FROM les.text_index WHERE media_id = ANY($1::uuid[]) AND file_id = ANY($2::uuid[])',
    [[...new Set(firsts.map((part) => part.mediaId))], firsts.map((part) => part.fileId)],
  );
  await sql.query(
    `INSERT INTO les.text_index (media_id, file_id, part, words)
     SELECT "mediaId", "fileId", part, array_to_tsvector(string_to_array(words, ' '))
     FROM json_to_recordset($1) AS n ("mediaId" uuid, "fileId" uuid, part integer, words text)
     ON CONFLICT (media_id, file_id, part) DO UPDATE SET words = excluded.words`,
    [JSON.stringify(parts)],
  );
};
