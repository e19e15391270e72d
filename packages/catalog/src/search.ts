import type { Sql } from '#bus';
import type { CatalogFile } from './find-files.js';
import { findTerms } from './search-contents.js';
import { candidatesOf } from './search-index.js';
import { termsOf } from './search-terms.js';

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
