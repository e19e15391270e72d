import { isText } from './is-text.js';

const STEP_BYTES = 2 ** 20;
const MOST_ZEROS = 2 ** 30;
const ZEROS = Buffer.alloc(STEP_BYTES);

/**
 * Whether a file whose whole `head` is zeros goes on as text. A log does, when it was cut to
 * nothing while a program still wrote to it.
 */
export async function isTextAfterZeros(
  head: Buffer,
  read: (start: number, end: number) => Promise<Buffer>,
  size: number,
): Promise<boolean> {
  const isZeros = (bytes: Buffer) => bytes.equals(ZEROS.subarray(0, bytes.length));
  if (head.at(0) !== 0 || !isZeros(head.subarray(0, -256))) return false;
  for (let start = 0; start < Math.min(size, MOST_ZEROS); start += STEP_BYTES) {
    const bytes = await read(start, start + STEP_BYTES);
    if (isZeros(bytes)) continue;
    const first = start + bytes.findIndex((byte) => byte !== 0);
    // UTF-16 starts at an even offset.
    const from = first - (first % 2);
    return (
      size - from >= 16 &&
      isText(Buffer.concat([ZEROS.subarray(0, 2), await read(from, from + head.length)]))
    );
  }
  return false;
}
