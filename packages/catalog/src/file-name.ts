import { isUtf8 } from 'node:buffer';

export interface FileName {
  /** Fit for PostgreSQL and for people: a byte that is not text reads `\xE9`. */
  text: string;
  /** The exact bytes, when `text` has such escapes. */
  raw?: Buffer;
}

export function fileNameOf(bytes: Buffer): FileName {
  if (isUtf8(bytes) && !bytes.includes(0)) return { text: bytes.toString() };
  let text = '';
  for (let at = 0; at < bytes.length;) {
    const length = bytes[at] && [1, 2, 3, 4].find((n) => isUtf8(bytes.subarray(at, at + n)));
    text += length
      ? bytes.toString('utf8', at, at + length)
      : `\\x${bytes
          .toString('hex', at, at + 1)
          .toUpperCase()
          .padStart(2, '0')}`;
    at += length || 1;
  }
  return { text, raw: bytes };
}
