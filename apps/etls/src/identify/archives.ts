import { crc32 } from 'node:zlib';
import type { ContentType } from '#etl';
import { isTarHeader } from '../common/tar-header.js';
import { hasAt, numberAt } from './sample.js';

/** Archives that the file-type library does not know. */
const SIGNATURES: [string, ContentType][] = [
  ['xar!\0', 'xar'],
  ['7\xe4S\x96\xc9\xdb\xd6\x07', 'zisofs'],
  ['\x89LZO\0\r\n\x1a\n', 'lzo'],
  ['StuffIt (c)1997', 'sit'],
  ['\x02!L\x18', 'lz4'],
  // A frame to skip, with which the parallel compressor starts.
  ['P*M\x18', 'zst'],
  ['ANDROID BACKUP\n', 'android-backup'],
];

/** Settings that nearly every writer uses, a dictionary's size, and a length or "not known". */
function isLzma(head: Buffer): boolean {
  if (!hasAt(head, 0, ']\0\0') || head.length < 18 || head[13] !== 0) return false;
  const hasLength = numberAt(head, 5, 6) > 0 && numberAt(head, 10, 2) === 0;
  const isPowerOfTwo = Number.isInteger(Math.log2(numberAt(head, 1, 4)));
  return isPowerOfTwo && (hasLength || hasAt(head, 5, '\xff'.repeat(8)));
}

/** The signature still tells when the first header is damaged, and the rest can be read. */
export function isTar(head: Buffer): boolean {
  return isTarHeader(head) || hasAt(head, 257, 'ustar\x0000') || hasAt(head, 257, 'ustar  \0');
}

export function archiveType(head: Buffer): ContentType | undefined {
  if (isLzma(head)) return 'lzma';
  if (hasAt(head, 0, 'SIT!') && hasAt(head, 10, 'rLau')) return 'sit';
  if (hasAt(head, 0, '0707') && /^07070[127][\dA-F]{70}/i.test(head.toString('latin1', 0, 76))) {
    return 'cpio';
  }
  // The binary form from a big-endian machine, whose first name ends where the header says.
  if (
    hasAt(head, 0, 'q\xc7') &&
    head.length > 27 &&
    head.indexOf(0, 26) === 25 + head.readUInt16BE(20)
  )
    return 'cpio';
  if (hasAt(head, 0, '!<arch>\n')) {
    // A library of object code is a program's part, and starts with a table of its symbols.
    const first = head.toString('latin1', 8, 96);
    return /^(\/ |\/SYM64|__\.|$)|__\.SYMDEF|\x7fELF/.test(first) ? undefined : 'ar-files';
  }
  return SIGNATURES.find(([mark]) => hasAt(head, 0, mark))?.[1];
}

/** The library goes by two or three bytes for these, which other files have by chance. */
export function isMistaken(type: ContentType, head: Buffer): boolean {
  switch (type) {
    case 'dmg':
      // It takes any zlib stream for one. A real one is known by its trailer.
      return true;
    case 'bz2':
      return !hasAt(head, 4, '1AY&SY') && !hasAt(head, 4, '\x17rE8P');
    case 'Z':
      return head[1] === 0x9d && !(head[2]! >= 0x89 && head[2]! <= 0x90);
    case 'arj': {
      const end = 4 + numberAt(head, 2, 2);
      return end === 4 || crc32(head.subarray(4, end)) !== numberAt(head, end, 4);
    }
    case 'cpio':
      // In the binary form, the first name ends where the header says.
      return head[0] === 0xc7 && head.indexOf(0, 26) !== 25 + numberAt(head, 20, 2);
    default:
      return false;
  }
}
