import { FileTypeParser } from 'file-type';
import { CONTENT_TYPES, type ContentType } from '#etl';
import { TEXT_FORMATS } from '../common/text-formats.js';
import { isText } from './is-text.js';

/** How much of a file's start decides its type. */
export const HEAD_BYTES = 8192;

const parser = new FileTypeParser();

/** Their signatures are long enough to believe even in a file that reads like text. */
const MAY_LOOK_LIKE_TEXT = new Set<string>([...TEXT_FORMATS, 'pdf', 'ar', 'deb']);

/** How those start, or a byte-order mark. Other text is not worth the library's time. */
const TEXT_FORMAT_START =
  /^(\xef\xbb|\xff\xfe|\xfe\xff|%|\{\\|<\?|!<|solid|WEBVTT|REGEDIT|-*BEGIN)/;

/** Packed bytes can pass for UTF-16, and an archive that was taken for text would never be opened. */
// prettier-ignore
const ARCHIVE_START = ['PK\x03\x04', "7z\xbc\xaf'", 'Rar!\x1a', '\xfd7zXZ', '(\xb5/\xfd', 'MSCF\0', '\x04"M\x18',
  'LZIP\x01', '\xed\xab\xee\xdb', '\xd0\xcf\x11\xe0', '!BDN'];

/** For when the library wants more than the head, as for a TIFF with its directory at the end. */
const SIGNATURES: [string, ContentType][] = [
  ['PK\x03\x04', 'zip'],
  ['\x89PNG\r\n\x1a\n', 'png'],
  ['II*\0', 'tif'],
  ['MM\0*', 'tif'],
];

/** The types of a file that starts with `head`, from the most exact to the most general. */
export async function detectTypes(head: Buffer): Promise<ContentType[]> {
  if (head.length === 0) return ['empty'];
  const start = head.toString('latin1', 0, 16);
  // The library would inflate it to look for a tar, which Expand finds out anyway.
  if (start.startsWith('\x1f\x8b\x08')) return ['gz'];

  const looksLikeText = !ARCHIVE_START.some((mark) => start.startsWith(mark)) && isText(head);
  if (looksLikeText && !TEXT_FORMAT_START.test(start)) return ['text'];

  // The library would take erased flash for MPEG audio, which would keep it from being carved.
  const isErased = start.startsWith('\xff\xff');
  const found = isErased ? undefined : await parser.fromBuffer(head).catch(() => undefined);
  if (looksLikeText) {
    return found && MAY_LOOK_LIKE_TEXT.has(found.ext)
      ? [found.ext as ContentType, 'text']
      : ['text'];
  }
  const types: ContentType[] = [];
  if (found) types.push(found.ext in CONTENT_TYPES ? (found.ext as ContentType) : 'other');
  types.push(...SIGNATURES.filter(([bytes]) => start.startsWith(bytes)).map(([, type]) => type));
  const family =
    types.includes('png') || types.includes('tif') ? 'image' : found?.mime.split('/')[0];
  if (family === 'image' || family === 'audio' || family === 'video') types.push(family);
  if (types.length > 0) return [...new Set(types)];
  const hasBootSector = head[510] === 0x55 && head[511] === 0xaa;
  return [hasBootSector ? 'disk-image' : 'unknown'];
}
