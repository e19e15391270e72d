import { fromBase64 } from './base64.js';
import { md5 } from './md5.js';

const HEX = /^(?:\\x|0x)?([\da-f\s]+)$/i;

/** What a row says of its file. */
interface Described {
  length: bigint;
  md5: string;
  signature: number;
}

function fromHex(text: string): Uint8Array | undefined {
  const digits = HEX.exec(text.trim())?.[1]!.replace(/\s/g, '');
  if (!digits || digits.length % 2 !== 0) return undefined;
  const bytes = new Uint8Array(digits.length / 2);
  for (let i = 0; i < bytes.length; i++) bytes[i] = parseInt(digits.slice(2 * i, 2 * i + 2), 16);
  return bytes;
}

function isWhole(bytes: Uint8Array, file: Described): boolean {
  if (BigInt(bytes.length) !== file.length) return false;
  return /^0*$/.test(file.md5) || md5(bytes) === file.md5.toLowerCase();
}

function isStart(bytes: Uint8Array, { length, signature }: Described): boolean {
  if (bytes.length < 4 || bytes.length >= length) return false;
  return new DataView(bytes.buffer).getUint32(0) === signature;
}

/**
 * Assumption: "File Contents" is base64. Most hex is valid base64 too, so it is read as hex only
 * when the row's length and MD5, or for the start of a file its signature, bear that out.
 */
export function readInline(text: string, file: Described): Uint8Array {
  const hex = fromHex(text);
  if (hex && (text.includes('\\') || isWhole(hex, file) || isStart(hex, file))) return hex;
  return fromBase64(text, '"File Contents"');
}
