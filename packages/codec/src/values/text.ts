import { CodecError, mustBe } from './codec-error.js';

const LONE_SURROGATE = /\p{Surrogate}/u;
const MD5 = /^[0-9a-f]{32}$/i;
const encoder = new TextEncoder();

export const isMd5 = (text: string): boolean => text.length === 32 && MD5.test(text);

/** Refuses text that PostgreSQL would reject or silently change. */
export function storableText(value: unknown, name: string): string {
  if (typeof value !== 'string') throw mustBe(name, 'text', value);
  if (value.includes('\0')) {
    throw new CodecError(`${name} holds a NUL character, which a message cannot carry`);
  }
  if (LONE_SURROGATE.test(value)) {
    throw new CodecError(`${name} holds half of a surrogate pair, which is not valid Unicode`);
  }
  return value;
}

/** The longest run of whole characters, from the start, that fits in so many bytes of UTF-8. */
export function cutToBytes(text: string, bytes: number): string {
  if (text.length * 3 <= bytes) return text;
  return text.slice(0, encoder.encodeInto(text, new Uint8Array(bytes)).read);
}

/** Assumption: strings that share `depot_filename` are joined with the unit separator. */
const SEPARATOR = '\x1f';

export function joinStrings(strings: Record<string, string>): string {
  for (const [name, text] of Object.entries(strings).slice(0, -1)) {
    if (text.includes(SEPARATOR)) {
      throw new CodecError(`${name} holds U+001F, which separates a message's strings`);
    }
  }
  return Object.values(strings).join(SEPARATOR);
}

/** Splits into at most `count` strings. The last keeps any further separators. */
export function splitStrings(text: string, count: number): string[] {
  const parts = text.split(SEPARATOR);
  return [...parts.slice(0, count - 1), parts.slice(count - 1).join(SEPARATOR)];
}
