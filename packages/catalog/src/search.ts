import type { Sql } from '#bus';
import { type CatalogFile, findFiles } from './find-files.js';
import { findTerms } from './search-contents.js';
import { type Term, termsOf, tsqueriesOf } from './search-terms.js';

const CANDIDATES_PER_QUERY = 500;
/** How much text is read for one page, and of one file. */
const MOST_CHARACTERS = 128 * 2 ** 20;
/** What opening a file costs, in characters. */
const FILE_WEIGHT = 16 * 1024;

export interface SearchPage {
  hits: { file: CatalogFile; excerpt: string | null }[];
  /** The `after` of the next page, or null at the end. A page that is not the last may be short. */
  next: string | null;
}

/** The indexed files that hold every word of the terms somewhere, in the catalog's order. */
async function* candidatesOf(
  sql: Sql,
  mediaId: string,
  terms: Term[],
  after: string,
  limit: number,
): AsyncGenerator<CatalogFile> {
  for (;;) {
    const { rows } = await sql.query<{ id: string; seq: string }>(
      `SELECT f.id, f.seq::text FROM (
         SELECT t.file_id FROM unnest($2::text[]) AS q (term)
         JOIN les.text_index t ON t.words @@ q.term::tsquery AND t.media_id = $1
         GROUP BY t.file_id HAVING count(DISTINCT q.term) = cardinality($2::text[])
         UNION
         SELECT t.file_id FROM unnest($3::text[]) AS q (term)
         JOIN les.text_index t ON t.words @@ q.term::tsquery AND t.media_id = $1
         GROUP BY t.file_id HAVING count(DISTINCT q.term) = cardinality($3::text[])
       ) hit
       JOIN les.file f ON f.id = hit.file_id
       WHERE f.seq > $4::bigint ORDER BY f.seq LIMIT $5`,
      [mediaId, ...tsqueriesOf(terms), after, limit],
    );
    yield* await findFiles(sql, { mediaId, ids: rows.map((row) => row.id), limit });
    if (rows.length < limit) return;
    after = rows.at(-1)!.seq;
  }
}

/** A page of the files that match `search`. One whose phrases cannot be checked counts as a hit. */
export async function searchFiles(
  sql: Sql,
  query: { mediaId: string; search: string; after?: string; limit: number },
  mostCharacters = MOST_CHARACTERS,
): Promise<SearchPage> {
  const { mediaId, limit } = query;
  const terms = termsOf(query.search);
  const phrases = terms.filter((term) => term.isPhrase);
  const hasPhrase = phrases.length > 0;
  const hits: SearchPage['hits'] = [];
  let after = query.after ?? '0';
  let left = mostCharacters;
  const batch = hasPhrase ? CANDIDATES_PER_QUERY : limit + 1;
  for await (const file of candidatesOf(sql, mediaId, terms, after, batch)) {
    const isFull = hits.length === limit;
    if (hasPhrase ? left <= 0 : isFull) return { hits, next: after };
    // With no phrase, the file is read only for its excerpt.
    const { lacksTerm, excerpt, characters } = hasPhrase
      ? await findTerms(file, phrases, mostCharacters)
      : await findTerms(file, terms.slice(0, 1), left / 2);
    left -= characters + FILE_WEIGHT;
    if (!hasPhrase || !lacksTerm) {
      if (isFull) return { hits, next: after };
      hits.push({ file, excerpt });
    }
    after = file.seq;
  }
  return { hits, next: null };
}
