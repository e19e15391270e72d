const LETTER = String.raw`\p{L}\p{N}\p{M}`;
const UNSPACED_SCRIPTS = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;

/** Sources of patterns for the `v` flag. Scripts without spaces are indexed a character at a time. */
export const UNSPACED = `[${UNSPACED_SCRIPTS}ー]`;
export const SPACED = `[[${LETTER}]--${UNSPACED}]`;
export const SEPARATOR = `[^${LETTER}]`;

/** A longer run is indexed in pieces of this length. */
export const LONGEST_WORD = 64;
const WORD = new RegExp(`${SPACED}{1,${LONGEST_WORD}}|[${UNSPACED}&&[${LETTER}]]`, 'gv');
const NOT_ASCII = /[^\0-\x7f]/;

/** Accents, but for that of й, which is a letter of its own; soft hyphens; joiners. */
const IGNORED = /[\u0300-\u0305\u0307-\u036f]|(?<!и)\u0306|\xad|\u200d|\u2060/g;
/** Ligatures, and full-width and half-width forms. */
const VARIANTS = /[\ufb00-\ufb06\uff01-\uff9f]+/g;
// prettier-ignore
const PLAIN_LETTERS: Record<string, string> = {
  ß: 'ss', æ: 'ae', œ: 'oe', ø: 'o', ł: 'l', đ: 'd', ħ: 'h', ı: 'i', ς: 'σ',
};
const SPECIAL_LETTER = new RegExp(`[${Object.keys(PLAIN_LETTERS).join('')}]`, 'g');

/** Text without the differences that a search ignores. */
export function fold(text: string): string {
  const lower = text.toLowerCase();
  if (!NOT_ASCII.test(lower)) return lower;
  return lower
    .replace(VARIANTS, (variant) => variant.normalize('NFKC'))
    .normalize('NFD')
    .replace(IGNORED, '')
    .replace(SPECIAL_LETTER, (letter) => PLAIN_LETTERS[letter]!)
    .normalize('NFC');
}

/**
 * The words of some text, for both the index and a search. PostgreSQL's own parser would drop
 * whatever looks like a tag, keep a path as one word, and fold case by the database's locale.
 */
export function wordsOf(text: string): string[] {
  return fold(text).match(WORD) ?? [];
}

/** The words as an index built by 0.1.0 holds them. */
export function accentedWordsOf(text: string): string[] {
  const spaced = text
    .toLowerCase()
    .normalize('NFC')
    .replace(new RegExp(`[${UNSPACED_SCRIPTS}]`, 'gu'), ' $& ');
  return spaced.match(new RegExp(`[${LETTER}]{1,64}`, 'gu')) ?? [];
}
