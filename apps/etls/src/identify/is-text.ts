import { isUtf8 } from 'node:buffer';
import { decodeUtf32, likelyUtf16, markedUtf16, markedUtf32 } from '#catalog';

/** Fewer characters than this, among zeros, could be anything. */
const LEAST_AMONG_ZEROS = 16;
const LEAST_NOT_UTF8_AMONG_ZEROS = 48;
const LEAST_UNMARKED_UTF16_BYTES = 8;

function hasFewControls(text: string, share: number): boolean {
  let controls = 0;
  let erased = 0;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit < 32 && (unit < 8 || unit > 13) && unit !== 27) controls++;
    else if (unit === 0xff) erased++;
  }
  // Erased flash is all 0xFF, which is a letter in Windows-1252.
  return controls <= text.length * share && erased <= text.length / 4;
}

/** In a log, a crash or a rotation leaves zeros between lines. In a header, they pad short fields. */
function readsAsText(text: string, leastAmongZeros = LEAST_AMONG_ZEROS): boolean {
  if (!text.includes('\0')) return hasFewControls(text, 1 / 50);
  const pieces = text.split(/\0+/).filter(Boolean);
  const isProse = (piece: string) =>
    /[\r\n]/.test(piece) || (piece.length >= 16 && piece.includes(' '));
  // The head may stop anywhere in the last piece.
  const whole = pieces.length > 1 ? pieces.slice(0, -1) : pieces;
  const fields = whole.filter((piece) => !isProse(piece)).length;
  const rest = pieces.join('');
  return (
    rest.length >= leastAmongZeros && fields <= whole.length / 10 && hasFewControls(rest, 1 / 500)
  );
}

/** Whether a file that starts with `head` is text, in any encoding that Index reads. */
export function isText(head: Buffer): boolean {
  const utf32 = markedUtf32(head);
  // Other bytes make no characters at all, and so count here as controls.
  if (utf32 && readsAsText(decodeUtf32(head, utf32).replaceAll('\ufffd', '\x01'))) return true;
  const marked = markedUtf16(head);
  const readsAs = (encoding: string) => readsAsText(new TextDecoder(encoding).decode(head));
  if (marked) return readsAs(marked);
  const least = isUtf8(head) ? LEAST_AMONG_ZEROS : LEAST_NOT_UTF8_AMONG_ZEROS;
  if (readsAsText(head.toString('latin1'), least)) return true;
  return head.length >= LEAST_UNMARKED_UTF16_BYTES && likelyUtf16(head).some(readsAs);
}
