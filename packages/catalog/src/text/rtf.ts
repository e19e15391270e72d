import iconv from 'iconv-lite';

/** The code page of each `\fcharset`. */
// prettier-ignore
const CHARSETS: Record<string, number> = {
  128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 177: 1255, 178: 1256, 186: 1257,
  204: 1251, 222: 874, 238: 1250,
};
const TOKEN = /\\'([\da-fA-F]{2})|\\([a-zA-Z]+)(-?\d+)? ?|\\([^])|([^\\{}\r\n]+)|[{}]/g;
/** Bookmarks and the like, which may stand inside a word. */
const HIDDEN_GROUP = /\{\\\*\\bkmk[^{}]*\}/g;
const BREAK =
  /^(pard?|line|tab|cell|row|page|sect|e[mn](dash|space)|[lr](dbl)?quote|bullet|title|author|fldrslt)$/;
const SYMBOLS: Record<string, string> = { '-': '', '*': ' ', '~': ' ', _: '-' };

/** The code pages that the head of an RTF file declares. None for any other file. */
export function codePagesOfRtf(head: Buffer): string[] {
  if (!head.toString('latin1', 0, 16).includes('{\\rtf')) return [];
  const source = head.toString('latin1');
  const ofFonts = Array.from(source.matchAll(/\\fcharset(\d+)/g), (match) => CHARSETS[match[1]!]);
  const pages = [/\\ansicpg(\d+)/.exec(source)?.[1], ...ofFonts, 1252].map((page) => `cp${page}`);
  return [...new Set(pages)].filter((page) => iconv.encodingExists(page));
}

/** What a reader sees of RTF, if its bytes are in `codePage`. */
export function textOfRtf(source: string, codePage: string): string {
  let text = '';
  let bytes = '';
  /** How many characters follow each `\u` for readers that lack Unicode, by depth of group. */
  const outer: number[] = [];
  let fallbacks = 1;
  let toSkip = 0;
  const flush = () => {
    if (bytes) text += iconv.decode(Buffer.from(bytes, 'latin1'), codePage);
    bytes = '';
  };
  for (const [token, hex, word, number, symbol, plain] of source
    .replace(HIDDEN_GROUP, '')
    .matchAll(TOKEN)) {
    if (word === 'u' && number) {
      flush();
      text += String.fromCharCode(Number(number));
      toSkip = fallbacks;
    } else if (word === 'uc') fallbacks = Math.max(0, Number(number ?? 1));
    else if (word) bytes += BREAK.test(word) ? ' ' : '';
    else if (symbol) bytes += SYMBOLS[symbol] ?? symbol;
    else if (hex ?? plain) {
      const piece = plain ?? String.fromCharCode(parseInt(hex!, 16));
      bytes += piece.slice(toSkip);
      toSkip = Math.max(0, toSkip - piece.length);
    } else {
      if (token === '{') outer.push(fallbacks);
      else fallbacks = outer.pop() ?? 1;
      toSkip = 0;
    }
  }
  flush();
  return text;
}
