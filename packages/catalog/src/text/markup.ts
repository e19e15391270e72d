import { decodeHTML, decodeHTMLAttribute } from 'entities/decode';

const SIGN_OF_MARKUP = /<\/[a-z]|<w?br\b|<!--|&#?\w{1,32};/i;
const TAG = /<!--[^<>]*>|<\/?([a-z][\w:.-]*)(?=[\s/>])(?:[^<>"]|"[^"<]*")*>/gi;
/** Tags that may stand inside a word, in HTML and in the XML of word processors. */
const INLINE =
  /^(a|abbr|b|bdi|bdo|big|cite|code|del|dfn|em|font|i|ins|kbd|mark|nobr|q|s|samp|small|span|strike|strong|sub|sup|time|tspan|tt|u|var|wbr|text:span|w:(?!(p|br|cr|tab|tc)$).+)$/i;

/** What a reader sees of HTML or XML, then the tags that hold entities. Undefined for other text. */
export function textOfMarkup(source: string): string | undefined {
  if (!(source.includes('<') || source.includes('&')) || !SIGN_OF_MARKUP.test(source)) return;
  let tags = '';
  const text = source.replace(TAG, (tag, name?: string) => {
    if (tag.includes('&')) tags += ` ${decodeHTMLAttribute(tag)}`;
    return name === undefined || INLINE.test(name) ? '' : ' ';
  });
  return decodeHTML(text) + tags;
}
