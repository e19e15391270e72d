import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { likelyCodePages } from './code-pages.js';
import { likelyUtf16, type Utf16 } from './utf16.js';

/** With more bad bytes than this, a block is not damaged UTF-8 but something else. */
const MOST_STRAY_BYTES = 64;
/** Shorter ASCII too often reads as Chinese by chance. */
const LEAST_ASCII_AS_UTF16 = 24;
/* eslint-disable no-control-regex -- The high bytes of UTF-16 are control characters. */
const CONTROL = /[\0-\x08\x0e-\x1f]/;
const UTF16_RUN = /(?:[ -~]\0|[\x01-\x5f]\x04){5}/;
const NARROW_RUN = /[a-z]{3} [a-z]{2}|[ -~]{24}/i;
const LONE_ZERO = /[^\0]\0[^\0]/;
/* eslint-enable no-control-regex */

function* decodeNarrow(bytes: Buffer): Generator<string> {
  if (
    bytes.includes(0x1b) &&
    ['\x1b$B', '\x1b$@', '\x1b(I'].some((shift) => bytes.includes(shift))
  ) {
    yield new TextDecoder('iso-2022-jp').decode(bytes);
  }
  if (isUtf8(bytes)) yield bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
  else yield* decodeNotUtf8(bytes);
}

function* decodeNotUtf8(bytes: Buffer): Generator<string> {
  const utf8 = bytes.toString();
  const pieces = utf8.split('\ufffd');
  const mended = pieces.join('');
  const isMostlyUtf8 = Buffer.byteLength(mended) - mended.length >= pieces.length;
  if (isMostlyUtf8) yield utf8;
  for (const page of likelyCodePages(bytes)) yield iconv.decode(bytes, page);
  // A stray byte may stand between two words, or inside one.
  if (!isMostlyUtf8) yield utf8;
  if (isMostlyUtf8 || pieces.length <= MOST_STRAY_BYTES) yield mended;
}

/** The text of a block in each encoding that it may be in, the likeliest first. */
export function* decode(bytes: Buffer, marked?: Utf16): Generator<string> {
  const isShort = bytes.length < LEAST_ASCII_AS_UTF16;
  const isPlain = isShort && isUtf8(bytes) && !CONTROL.test(bytes.toString('latin1'));
  const orders = marked ? [marked] : isPlain ? [] : likelyUtf16(bytes);
  const wide = orders.map((order) => iconv.decode(bytes, order));
  if (!marked && !bytes.includes(0)) {
    const isWide = wide.length > 0 && !isUtf8(bytes);
    if (isWide) yield* wide;
    yield* decodeNarrow(bytes);
    if (!isWide) yield* wide;
    return;
  }

  // Programs append to one log in different encodings, so UTF-16 may start at any byte.
  yield* wide;
  const raw = bytes.toString('latin1');
  const hasNarrow = NARROW_RUN.test(raw) || (!marked && !LONE_ZERO.test(raw));
  if (wide.length === 0 || hasNarrow) yield* decodeNarrow(bytes);
  if ((wide.length === 0 || hasNarrow) && UTF16_RUN.test(raw)) {
    if (!orders.includes('utf-16le')) yield bytes.toString('utf16le');
    yield bytes.toString('utf16le', 1);
  }
}
