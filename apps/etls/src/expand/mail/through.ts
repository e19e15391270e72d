import type { Transform } from 'node:stream';
import { finished } from 'node:stream/promises';

const WRITE_BYTES = 64 * 1024;

/** What a transform makes of some bytes. Unlike a pipe, it gives all that was made before an error. */
export async function* through<T>(
  transform: Transform,
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<T> {
  const made: T[] = [];
  transform.on('data', (item: T) => made.push(item));
  const ended = finished(transform).catch((error: Error) => error);
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += WRITE_BYTES) {
        const piece = chunk.subarray(at, at + WRITE_BYTES);
        const error = await new Promise<Error | null | undefined>((resolve) => {
          transform.write(piece, resolve);
        });
        yield* made.splice(0);
        if (error) throw error;
      }
    }
    transform.end();
    const error = await ended;
    yield* made.splice(0);
    if (error) throw error;
  } finally {
    transform.destroy();
  }
}
