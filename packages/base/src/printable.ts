/** Controls, line separators, halves of a pair, and whatever takes no room or turns the direction of text. */
const HIDDEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/u;

const anyOf = (scripts: string): string =>
  `[${scripts.replace(/(\w+) ?/g, String.raw`\p{Script_Extensions=$1}`)}]`;

/** A letter or a mark of a script whose spelling uses joiners. */
const JOINING = String.raw`(?![\0-\u036f])(?=[\p{L}\p{M}])${anyOf(
  'Arab Syrc Nkoo Mong Deva Beng Guru Gujr Orya Taml Telu Knda Mlym Sinh Mymr Khmr Tibt',
)}`;

/** Where one of them is part of how an emoji or a word is written. A second in a row never is. */
const WRITING = [
  String.raw`(?<=\p{Extended_Pictographic}[\ufe0f\p{Emoji_Modifier}]?)\u200d(?=\p{Extended_Pictographic})`,
  String.raw`(?<=\p{Extended_Pictographic})[\ufe0e\ufe0f]`,
  String.raw`(?<=[\d#*])\ufe0f(?=\u20e3)`,
  // The flags of England, Scotland and Wales.
  String.raw`(?<=\u{1f3f4})\u{e0067}\u{e0062}(?:\u{e0065}\u{e006e}\u{e0067}|\u{e0073}\u{e0063}\u{e0074}|\u{e0077}\u{e006c}\u{e0073})\u{e007f}`,
  String.raw`(?<=${JOINING})[\u200c\u200d]`,
  String.raw`(?<=[\p{Ideographic}\u1820-\u18aa])[\p{Variation_Selector}\u180e]`,
  // Arabic and Syriac signs that count as formatting, and yet are drawn.
  String.raw`[\u0600-\u0605\u06dd\u070f\u0890\u0891\u08e2]`,
].join('|');

const WRITING_OR_HIDDEN = new RegExp(`(${WRITING})|${HIDDEN.source}`, 'gu');
const LAYOUT: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** In JSON's own form, so that a line of JSON keeps its values. */
function escaped(character: string): string {
  return character.replace(
    /[^]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A name from a disk or a message must not be able to move the cursor, forge a line, or pass for another. */
function show(text: string, keepLayout: boolean): string {
  if (!HIDDEN.test(text)) return text;
  return text.replace(WRITING_OR_HIDDEN, (found, writing?: string) =>
    writing || (keepLayout && found in LAYOUT) ? found : (LAYOUT[found] ?? escaped(found)),
  );
}

/** Text on one line, with an escape for each character that would not show. */
export const printable = (text: string): string => show(text, false);

/** The same for a place that can hold line breaks and tabs, such as a quoted cell. */
export const printableLines = (text: string): string => show(text, true);
