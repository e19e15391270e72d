/** Finds the files that hold every word of a search somewhere, in the catalog's order. */
import type { Sql } from '#bus';
import { type CatalogFile, findFiles } from './find-files.js';
import { type Term, tsqueriesOf } from './search-terms.js';

/** A word that is in a tenth of the files fills a page from this many. */
const NEAREST_FILES = 600;

interface Hit {
  id: string;
  seq: string;
}
type Lookup = (after: string) => Promise<Hit[]>;

/**
 * Tests the next files one by one, which stops as soon as it has enough. The function in place of
 * `@@` keeps the planner from the GIN index, which would give every hit of every media.
 */
const AMONG_NEAREST = `
  SELECT id, seq::text FROM (
    SELECT id, seq, md5, sha256 FROM les.file WHERE media_id = $1 AND seq > $3::bigint
    ORDER BY seq LIMIT ${NEAREST_FILES}) f
  WHERE (SELECT bool_and(EXISTS (
           SELECT FROM les.content_words w
           WHERE (w.md5, w.sha256) = (f.md5, f.sha256) AND ts_match_vq(w.words, term)))
         FROM unnest($2::text[]::tsquery[]) AS term)
    AND NOT EXISTS (SELECT FROM les.text_index WHERE media_id = $1)
  ORDER BY f.seq LIMIT $4`;

const inOldIndex = (terms: string): string => `
  SELECT t.file_id FROM unnest(${terms}::text[]) AS q (term)
  JOIN les.text_index t ON t.words @@ q.term::tsquery AND t.media_id = $1
  GROUP BY t.file_id HAVING count(DISTINCT q.term) = cardinality(${terms}::text[])`;

const AMONG_ALL = `
  SELECT id, seq::text FROM (
    SELECT f.id, f.seq FROM (
      SELECT w.md5, w.sha256 FROM unnest($2::text[]) AS q (term)
      JOIN les.content_words w ON w.words @@ q.term::tsquery
      GROUP BY w.md5, w.sha256 HAVING count(DISTINCT q.term) = cardinality($2::text[])
    ) hit JOIN les.file f USING (md5, sha256) WHERE f.media_id = $1
    UNION
    SELECT f.id, f.seq FROM (${inOldIndex('$2')} UNION ${inOldIndex('$5')}) hit
    JOIN les.file f ON f.id = hit.file_id
  ) f WHERE seq > $3::bigint ORDER BY f.seq LIMIT $4`;

export async function* candidatesOf(
  sql: Sql,
  mediaId: string,
  terms: Term[],
  after: string,
  limit: number,
): AsyncGenerator<CatalogFile> {
  const [folded, accented] = tsqueriesOf(terms);
  const lookups: Lookup[] = [
    async (from) => (await sql.query<Hit>(AMONG_NEAREST, [mediaId, folded, from, limit])).rows,
    async (from) =>
      (await sql.query<Hit>(AMONG_ALL, [mediaId, folded, from, limit, accented])).rows,
  ];
  for (const lookUp of lookups) {
    for (let found = limit; found === limit;) {
      const hits = await lookUp(after);
      found = hits.length;
      if (found > 0) yield* await findFiles(sql, { mediaId, ids: hits.map(({ id }) => id), limit });
      after = hits.at(-1)?.seq ?? after;
    }
  }
}
