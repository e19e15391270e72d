import { isUtf8 } from 'node:buffer';

/** Scripts written without spaces are indexed a character at a time. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/gu;
/** A longer run is indexed in pieces of this length. */
const WORD = /[\p{L}\p{N}\p{M}]{1,64}/gu;
const ASCII_WORD = /[a-z0-9]{1,64}/g;

/**
 * The words of some text, for both the index and a search. PostgreSQL's own parser would drop
 * whatever looks like a tag, keep a path as one word, and fold case by the database's locale.
 */
export function wordsOf(text: string): string[] {
  const lower = text.toLowerCase();
  if (!/[^\0-\x7f]/.test(lower)) return lower.match(ASCII_WORD) ?? [];
  return lower.normalize('NFC').replace(UNSPACED, ' $& ').match(WORD) ?? [];
}

/** UTF-16 if a byte-order mark says so, UTF-8 if `head` is valid as that, or else Windows-1252. */
export function encodingOf(head: Uint8Array): string {
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  // The head of a longer file may stop inside a character.
  const cuts = head.length < 4096 ? [0] : [0, 1, 2, 3];
  const valid = cuts.some((cut) => isUtf8(head.subarray(0, head.length - cut)));
  return valid ? 'utf-8' : 'windows-1252';
}
