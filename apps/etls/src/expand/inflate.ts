import { pipeline } from 'node:stream';
import { createGunzip, createInflateRaw, gunzipSync, inflateRawSync } from 'node:zlib';
import type { ArchiveBytes } from './archive-bytes.js';

const FORMATS = {
  gzip: { atOnce: gunzipSync, stream: createGunzip },
  deflate: { atOnce: inflateRawSync, stream: createInflateRaw },
};
const AT_ONCE_BYTES = 128 * 1024;

/** Most members are small, and setting up a stream would cost more than inflating them. */
export async function* inflate(
  format: keyof typeof FORMATS,
  archive: ArchiveBytes,
  start: number,
  length: number,
): AsyncGenerator<Buffer, void, void> {
  const { atOnce, stream } = FORMATS[format];
  if (length <= AT_ONCE_BYTES) {
    const packed = await archive.read(start, length);
    let whole: Buffer | undefined;
    try {
      whole = atOnce(packed, { maxOutputLength: 8 * AT_ONCE_BYTES });
    } catch {
      // Too large or damaged: the stream gives what there is, and then the reason.
    }
    if (whole) return yield whole;
  }
  yield* pipeline(archive.chunks(start, length), stream({ chunkSize: 256 * 1024 }), () => {});
}
