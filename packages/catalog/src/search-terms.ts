import { accentedWordsOf, fold, SEPARATOR, SPACED, UNSPACED, wordsOf } from './text/words.js';

/** A quoted phrase, or whatever was typed with no space. */
export interface Term {
  text: string;
  /** Its last word may have any ending. */
  isPrefix: boolean;
  /** It has several words, and the index does not know whether they stand together. */
  isPhrase: boolean;
  /** Finds it in folded text. */
  pattern: RegExp;
}

const TERM = /["“„«「]([^"“”»」]*)["“”»」]\*?|\S+/g;
const WORD = new RegExp(`(${SPACED}+)|[${UNSPACED}--${SEPARATOR}]`, 'gv');

/** A word holds only letters and digits, so it needs no escape in a pattern or a tsquery. */
function patternOf(words: RegExpExecArray[], isPrefix: boolean): RegExp {
  const pieces = words.map(({ 0: word, 1: spaced, index }, position) => {
    const previous = words[position - 1];
    // Looking behind only once the word is found is several times as fast.
    const start = spaced ? `${word}(?<!${SPACED}${word})` : word;
    if (!previous) return start;
    if (previous.index + previous[0].length < index) return `${SEPARATOR}*${start}`;
    // A run of Japanese or Chinese may be wrapped at any character.
    return (spaced || previous[1] ? '\\s*' : '(?:[\\r\\n]\\s*)?') + start;
  });
  const end = words.at(-1)![1] && !isPrefix ? `(?!${SPACED})` : '';
  return new RegExp(pieces.join('') + end, 'v');
}

export function termsOf(search: string): Term[] {
  return [...search.matchAll(TERM)].flatMap(([typed, quoted]) => {
    const text = quoted ?? typed;
    const words = [...fold(text).matchAll(WORD)];
    if (words.length === 0) return [];
    const isPrefix = typed.endsWith('*') || text.endsWith('*');
    return { text, isPrefix, isPhrase: words.length > 1, pattern: patternOf(words, isPrefix) };
  });
}

/** The tsqueries that a file must all match: in a present index, and in one built by 0.1.0. */
export function tsqueriesOf(terms: Term[]): [string[], string[]] {
  const [folded, accented] = [wordsOf, accentedWordsOf].map((split) => {
    const queries = terms.flatMap(({ text, isPrefix }) =>
      split(text).map(
        (word, at, all) => `'${word}'${isPrefix && at === all.length - 1 ? ':*' : ''}`,
      ),
    );
    return [...new Set(queries)];
  }) as [string[], string[]];
  return [folded, accented.join() === folded.join() ? [] : accented];
}
