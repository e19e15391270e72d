import type { Sql } from '#bus';
import { readContents } from './depot-reader.js';
import { type CatalogFile, findFiles } from './find-files.js';
import { encodingOf, wordsOf } from './words.js';

const EXCERPT_FROM_BYTES = 128 * 1024;
const EXCERPT_MARGIN = 80;

/** Each word of a search as a tsquery. A word holds only letters and digits, so it needs no escape. */
function termsOf(search: string): string[] {
  const terms = search.split(/\s+/).flatMap((part) =>
    wordsOf(part).map((word, index, all) => {
      const isPrefix = part.endsWith('*') && index === all.length - 1;
      return `'${word}'${isPrefix ? ':*' : ''}`;
    }),
  );
  return [...new Set(terms)];
}

/** A page of the indexed files that hold every word of `search`, in the catalog's order. */
export async function searchFiles(
  sql: Sql,
  query: { mediaId: string; search: string; after?: string; limit: number },
): Promise<CatalogFile[]> {
  const { mediaId, after = '0', limit } = query;
  const { rows } = await sql.query<{ id: string }>(
    `SELECT f.id FROM (
       SELECT t.file_id FROM unnest($2::text[]) AS q (term)
       JOIN les.text_index t ON t.words @@ q.term::tsquery AND t.media_id = $1
       GROUP BY t.file_id HAVING count(DISTINCT q.term) = cardinality($2::text[])
     ) hit
     JOIN les.file f ON f.id = hit.file_id
     WHERE f.seq > $3::bigint ORDER BY f.seq LIMIT $4`,
    [mediaId, termsOf(query.search), after, limit],
  );
  return findFiles(sql, { mediaId, ids: rows.map((row) => row.id), limit });
}

/** Text around the search's first word near the start of a file, if this machine can read it. */
export async function excerptOf(file: CatalogFile, search: string): Promise<string | null> {
  if (!file.place) return null;
  const chunks: Buffer[] = [];
  try {
    const size = Math.min(file.size, EXCERPT_FROM_BYTES);
    for await (const chunk of readContents(file.place, size)) chunks.push(chunk);
  } catch {
    return null;
  }
  const head = Buffer.concat(chunks);
  const text = new TextDecoder(encodingOf(head)).decode(head).normalize('NFC');
  const words = wordsOf(search).join('|');
  const match =
    new RegExp(`(?<![\\p{L}\\p{N}])(${words})`, 'iu').exec(text) ??
    new RegExp(words, 'iu').exec(text);
  if (!match) return null;
  return text
    .slice(Math.max(0, match.index - EXCERPT_MARGIN), match.index + EXCERPT_MARGIN)
    .replace(/[\s\p{Cc}\p{Surrogate}]+/gu, ' ')
    .trim();
}
