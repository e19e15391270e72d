import { errorAt } from './record.js';

/** Cuts a stream into structures of one size, each a copy that its reader may keep. */
export async function* readFrames(
  chunks: AsyncIterable<Uint8Array>,
  size: number,
): AsyncGenerator<{ place: string; bytes: Uint8Array }> {
  let bytes = new Uint8Array(size);
  let filled = 0;
  let offset = 0;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length;) {
      const piece = chunk.subarray(at, at + size - filled);
      bytes.set(piece, filled);
      filled += piece.length;
      at += piece.length;
      if (filled < size) break;
      yield { place: `offset ${offset}`, bytes };
      bytes = new Uint8Array(size);
      filled = 0;
      offset += size;
    }
  }
  if (filled > 0) {
    throw errorAt(`offset ${offset}`, `the file ends ${filled} bytes into a ${size}-byte frame`);
  }
}
