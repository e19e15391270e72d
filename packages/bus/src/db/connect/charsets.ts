import { isUtf8 } from 'node:buffer';
import { ConnectionError } from './refusal.js';

/** Turns a database's bytes into text and back. Neither direction fails or loses anything. */
export interface Charset {
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

/** A byte that means nothing is read as the private-use character this far above it. */
const STAND_IN = 0xef00;
const isStandIn = (character: string) => /^[\uef80-\uefff]$/.test(character);
const standInsFor = (bytes: string) =>
  bytes.replace(/./gs, (byte) => String.fromCharCode(STAND_IN + byte.charCodeAt(0)));
const byteOf = (standIn: string) => String.fromCharCode(standIn.charCodeAt(0) - STAND_IN);

const latin1 = (bytes: string) => Buffer.from(bytes, 'latin1');

const UTF8_SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** SQL_ASCII holds any bytes. They are taken for UTF-8 wherever they can be. */
const UNCHECKED: Charset = {
  decode: (bytes) =>
    bytes.toString('latin1').replace(UTF8_SEQUENCE, (sequence) => {
      const character = isUtf8(latin1(sequence)) && latin1(sequence).toString();
      return character && !isStandIn(character) ? character : standInsFor(sequence);
    }),
  encode: (text) =>
    Buffer.concat(
      text
        .split(/([\uef80-\uefff])/)
        .map((part, n) => (n % 2 ? latin1(byteOf(part)) : Buffer.from(part))),
    ),
};

/** PostgreSQL's names for the encodings of one byte a character, and iconv-lite's. */
const SINGLE_BYTE: Record<string, string> = {
  ...Object.fromEntries(
    [1, 2, 3, 4, 9, 10, 13, 14, 15, 16].map((part, n) => [`LATIN${n + 1}`, `iso8859${part}`]),
  ),
  ...Object.fromEntries([5, 6, 7, 8].map((part) => [`ISO_8859_${part}`, `iso8859${part}`])),
  ...Object.fromEntries(
    [866, 874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258].map((n) => [
      `WIN${n}`,
      `cp${n}`,
    ]),
  ),
  KOI8R: 'koi8r',
  KOI8U: 'koi8u',
};
const EUC: Record<string, string> = { EUC_JP: 'eucjp', EUC_KR: 'euckr', EUC_CN: 'gb2312' };

const bytesFrom = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, n) => String.fromCharCode(first + n));

function sequencesOf(encoding: string): string[] {
  if (!EUC[encoding]) return bytesFrom(0x80, 0xff);
  const high = bytesFrom(0xa1, 0xfe);
  const pairs = high.flatMap((first) => high.map((second) => first + second));
  if (encoding !== 'EUC_JP') return pairs;
  return [...pairs, ...high.map((byte) => `\x8e${byte}`), ...pairs.map((pair) => `\x8f${pair}`)];
}

/**
 * A UTF-16 unit that the encoding lacks is stored as DEL and four hex digits. None of those means
 * anything in SQL, JSON, an array or a pattern, so the escape is safe wherever text may stand.
 */
async function fromTable(encoding: string, iconvName: string): Promise<Charset> {
  const { default: iconv } = await import('iconv-lite');
  const characters = new Map<string, string>();
  const sequences = new Map<string, string>();
  for (const sequence of sequencesOf(encoding)) {
    const character = iconv.decode(latin1(sequence), iconvName);
    if (!/^[\x80-\ud7ff\uf000-\ufffc]$/.test(character) || sequences.has(character)) continue;
    characters.set(sequence, character);
    sequences.set(character, sequence);
  }
  const stored = EUC[encoding]
    ? /\x7f[\da-f]{4}|\x8f[\x80-\xff]{2}|[\x80-\xff]{1,2}/g
    : /\x7f[\da-f]{4}|[\x80-\xff]/g;

  function read(found: string): string {
    if (!found.startsWith('\x7f')) return characters.get(found) ?? standInsFor(found);
    const unit = String.fromCharCode(parseInt(found.slice(1), 16));
    return unit >= '\x7f' && write(unit) === found ? unit : found;
  }
  function write(unit: string): string {
    if (isStandIn(unit)) return byteOf(unit);
    return sequences.get(unit) ?? `\x7f${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  }
  return {
    decode: (bytes) => bytes.toString('latin1').replace(stored, read),
    encode: (text) => latin1(text.replace(/\x7f(?=[\da-f]{4})|[\x80-\uffff]/g, write)),
  };
}

const made = new Map<string, Promise<Charset>>();

/** For a database whose encoding is not UTF8. */
export async function charsetOf(encoding: string): Promise<Charset> {
  if (encoding === 'SQL_ASCII') return UNCHECKED;
  const iconvName = SINGLE_BYTE[encoding] ?? EUC[encoding];
  if (!iconvName) {
    throw new ConnectionError(
      `Les does not support the database's encoding, ${encoding}. Use a database that was created with ENCODING 'UTF8'`,
    );
  }
  if (!made.has(encoding)) made.set(encoding, fromTable(encoding, iconvName));
  return made.get(encoding)!;
}
