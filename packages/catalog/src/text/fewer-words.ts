import { LONGEST_WORD, NOT_ASCII, wordsOf } from './words.js';

const IS_LETTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[a-z0-9]/.test(String.fromCharCode(code))),
);
const SLOTS = 2 ** 14;
/** Where in the text the word with each hash was last seen, and how long it is. */
const starts = new Int32Array(SLOTS);
const lengths = new Uint8Array(SLOTS);

/**
 * The words of `wordsOf`, with most repeats left out. Making a string of every word is the larger part
 * of indexing, and in ASCII a repeat can be recognised without one.
 */
export function fewerWordsOf(text: string): string[] {
  if (NOT_ASCII.test(text)) return wordsOf(text);
  const lower = text.toLowerCase();
  const bytes = Buffer.from(lower, 'latin1');
  const words: string[] = [];
  lengths.fill(0);
  for (let at = 0; at < bytes.length;) {
    const start = at;
    const end = Math.min(start + LONGEST_WORD, bytes.length);
    let hash = 0;
    while (at < end && IS_LETTER[bytes[at]!]) hash = (Math.imul(hash, 31) + bytes[at++]!) | 0;
    const length = at - start;
    if (length === 0) {
      at++;
      continue;
    }
    const slot = (hash ^ (hash >>> 14)) & (SLOTS - 1);
    let same = 0;
    if (lengths[slot] === length)
      while (same < length && bytes[starts[slot]! + same] === bytes[start + same]) same++;
    if (same === length) continue;
    starts[slot] = start;
    lengths[slot] = length;
    words.push(lower.slice(start, at));
  }
  return words;
}
