import { isAscii } from 'node:buffer';
import type { ContentType } from '#etl';
import { hasAt, type Sample } from './sample.js';

const SIGNATURES: [string, ContentType][] = [
  ['age-encryption.org/v1\n', 'age'],
  ['-----BEGIN AGE ENCRYPTED FILE-----', 'age'],
  ['Salted__', 'openssl'],
  ['U2FsdGVkX1', 'openssl'],
  ['\x03\xd9\xa2\x9a', 'kdbx'],
];

/** OpenPGP's packet tags, and the versions that a session key's packet may have. */
const SESSION_KEY_VERSIONS: Record<number, number[]> = { 1: [3, 6], 3: [4, 5, 6] };
const ENCRYPTED_DATA = [9, 18, 20];

/** The binary form has no signature: it is session keys, each with its length, and then data. */
function isPgp(head: Buffer): boolean {
  for (let at = 0; at + 4 <= head.length && head[at]! >= 0x80;) {
    const [first, second, third] = [head[at]!, head[at + 1]!, head[at + 2]!];
    const isNewFormat = first >= 0xc0;
    const tag = isNewFormat ? first & 0x3f : (first >> 2) & 0xf;
    const isLong = isNewFormat ? second >= 192 : (first & 3) === 1;
    if (at > 0 && ENCRYPTED_DATA.includes(tag)) return true;
    const body = at + (isLong ? 3 : 2);
    if (!SESSION_KEY_VERSIONS[tag]?.includes(head[body]!)) return false;
    // Version 4 goes on with a cipher and a way to derive the key.
    if (head[body] === 4 && (head[body + 1]! > 13 || head[body + 2]! > 4)) return false;
    const long = isNewFormat ? (second - 192) * 256 + third + 192 : second * 256 + third;
    at = body + (isLong ? long : second);
  }
  return false;
}

export function encryptedType({ head }: Sample): ContentType | undefined {
  if (
    isPgp(head) ||
    head.includes('\n-----BEGIN PGP MESSAGE-----\n') ||
    head.includes('\n-----BEGIN PGP MESSAGE-----\r')
  )
    return 'gpg';
  if (hasAt(head, 0, 'Salted__') && isAscii(head)) return undefined;
  return SIGNATURES.find(([mark]) => hasAt(head, 0, mark))?.[1];
}

const ENCRYPT = /\/Encrypt\s*(\d+\s+\d+\s+R|<<)/;

/** Only a trailer counts, or the dictionary of a cross-reference stream: a page may say anything. */
export async function isEncryptedPdf(file: Sample): Promise<boolean> {
  const tail = file.tail.toString('latin1');
  const trailer = tail.lastIndexOf('trailer');
  if (trailer >= 0 && ENCRYPT.test(tail.slice(trailer))) return true;
  const offset = [...tail.matchAll(/startxref\s+(\d+)/g)].at(-1)?.[1];
  // In a linearized file this leads back to the start, where the first page's table is.
  const table = (await file.read(Number(offset ?? 0), 32 * 1024)).toString('latin1');
  return ENCRYPT.test(table.split(/stream|startxref/, 1)[0]!);
}
