import { readContents } from './depot-reader.js';
import type { CatalogFile } from './find-files.js';
import type { Term } from './search-terms.js';
import { readingsOf } from './text/readings.js';
import { fold } from './text/words.js';

const EXCERPT_MARGIN = 80;

export interface Finding {
  /** True only if all of the file was read, and a term is nowhere in it. */
  lacksTerm: boolean;
  excerpt: string | null;
  characters: number;
}

/** Folding changes lengths, so this finds where an offset in the folded text lies in `text`. */
function unfoldedOffset(text: string, foldedOffset: number): number {
  let at = 0;
  let left = foldedOffset;
  for (const step of [4096, 64, 1]) {
    for (; at < text.length; at += step) {
      const { length } = fold(text.slice(at, at + step));
      if (length > left) break;
      left -= length;
    }
  }
  return at;
}

function excerptAround(reading: string, match: RegExpExecArray): string {
  const text = reading.normalize('NFC');
  const start = unfoldedOffset(text, match.index);
  const end = start + Math.max(EXCERPT_MARGIN, Math.min(match[0].length + 20, 400));
  return text
    .slice(Math.max(0, start - EXCERPT_MARGIN), end)
    .replace(/[\s\p{Cc}\p{Surrogate}]+/gu, ' ')
    .trim();
}

/** Reads a file until each term is found, or `most` characters are read. */
export async function findTerms(file: CatalogFile, terms: Term[], most: number): Promise<Finding> {
  const finding: Finding = { lacksTerm: false, excerpt: null, characters: 0 };
  if (!file.place) return finding;
  const missing = new Set(terms);
  try {
    for await (const reading of readingsOf(readContents(file.place, file.size))) {
      finding.characters += reading.length;
      const folded = fold(reading);
      for (const term of missing) {
        const match = term.pattern.exec(folded);
        if (!match) continue;
        finding.excerpt ??= excerptAround(reading, match);
        missing.delete(term);
      }
      if (missing.size === 0 || finding.characters > most) return finding;
    }
  } catch {
    // This machine may not have the depot, and the index still vouches for the words.
    return finding;
  }
  return { ...finding, lacksTerm: true };
}
