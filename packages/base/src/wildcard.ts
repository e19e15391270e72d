export const ANY_TEXT = Symbol('any text');
export const ANY_CHARACTER = Symbol('any character');

export type Pattern = (string | typeof ANY_TEXT | typeof ANY_CHARACTER)[];

/** It backs up only to the latest wildcard. A regular expression could take exponential time. */
export function matchesPattern(pattern: Pattern, text: string): boolean {
  const widthAt = (place: number): number => (text.codePointAt(place)! > 0xffff ? 2 : 1);
  let [part, place] = [0, 0];
  let retry: { part: number; place: number } | undefined;
  while (place < text.length) {
    const wanted = pattern[part];
    if (wanted === ANY_TEXT) {
      if (++part === pattern.length) return true;
      retry = { part, place };
    } else if (wanted === ANY_CHARACTER || (wanted && text.startsWith(wanted, place))) {
      place += widthAt(place);
      part++;
    } else if (retry) {
      retry.place += widthAt(retry.place);
      ({ part, place } = retry);
    } else {
      return false;
    }
  }
  return pattern.slice(part).every((wanted) => wanted === ANY_TEXT);
}

/** Reads a pattern in which `many` stands for any text and `one` for any character. */
export function readPattern(source: string, many: string, one: string, escape?: string): Pattern {
  const pattern: Pattern = [];
  let escaped = false;
  for (const character of source) {
    if (escaped) pattern.push(character);
    else if (character !== escape)
      pattern.push(character === many ? ANY_TEXT : character === one ? ANY_CHARACTER : character);
    escaped = !escaped && character === escape;
  }
  return pattern;
}

/** `*` is any run of characters and `?` is one. Case is ignored. */
export function matchesGlob(pattern: string, text: string): boolean {
  return matchesPattern(readPattern(pattern.toLowerCase(), '*', '?'), text.toLowerCase());
}
