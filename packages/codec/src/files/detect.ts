import { STATUS_FRAME, STATUS_FRAME_BYTES } from '../structures/layout.js';
import { CodecError } from '../values/codec-error.js';

/** As many bytes as detection looks at. */
export const HEAD_BYTES = 440;

const startsWith = (head: Uint8Array, start: string) =>
  [...start].every((character, i) => head[i] === character.charCodeAt(0));

const OTHER_FILES: [start: string, advice: string][] = [
  ['PK\x03\x04', 'a zip archive or a workbook: unpack it, or save it as CSV'],
  ['\x1f\x8b\x08', 'compressed with gzip: unpack it first'],
  ['PGCOPY\n', "PostgreSQL's binary COPY format: export it with CSV HEADER"],
  ['\xff\xfe\0\0', 'UTF-32: save it as UTF-8'],
  ['\0\0\xfe\xff', 'UTF-32: save it as UTF-8'],
];

export function refuseOtherFiles(head: Uint8Array): void {
  const other = OTHER_FILES.find(([start]) => startsWith(head, start));
  if (other) throw new CodecError(`This file is ${other[1]}`);
}

/** A small stage and then a printable name. A frame has its depot id there, which looks otherwise. */
function isStatusFrameAt(head: Uint8Array, start: number): boolean {
  const stage = start + STATUS_FRAME.Stage.offset;
  const initial = head[start + STATUS_FRAME.FriendlyName.offset] ?? 0;
  return initial > 0x20 && initial < 0x7f && !head.subarray(stage + 1, stage + 4).some(Boolean);
}

/**
 * Four zero bytes in a row are in every frame and in no text. That is surer than the first bytes:
 * a random file id can start like a byte-order mark or a brace.
 */
export function detectStructure(head: Uint8Array): 'frames' | 'status-frames' | undefined {
  const binary = head.some((_, i) => startsWith(head.subarray(i, i + 4), '\0\0\0\0'));
  if (!binary) return undefined;
  const starts = [0, 1, 2]
    .map((index) => index * STATUS_FRAME_BYTES)
    .filter((start) => start === 0 || start + STATUS_FRAME_BYTES <= head.length);
  return starts.every((start) => isStatusFrameAt(head, start)) ? 'status-frames' : 'frames';
}

/** The encoding that a text file shows by its byte-order mark or its zero bytes, if any. */
export function detectEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, '\xef\xbb\xbf')) return 'utf-8';
  if (startsWith(head, '\xff\xfe') || (head[1] === 0 && head[0] !== 0)) return 'utf-16le';
  if (startsWith(head, '\xfe\xff') || (head[0] === 0 && head[1] !== 0)) return 'utf-16be';
  return undefined;
}

/** A CSV without a header can start with a brace too, but a GUID follows it. */
export function isJson(firstLine: string): boolean {
  return /^\s*(?:\[|\{(?![0-9a-f]{8}))/i.test(firstLine);
}
