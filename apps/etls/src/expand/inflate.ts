import { createInflateRaw, inflateRawSync, type Zlib } from 'node:zlib';
import type { ArchiveBytes } from './archive-bytes.js';

const AT_ONCE_BYTES = 128 * 1024;
/** It may inflate to a thousand times as much, which is held in memory. */
const PIECE_BYTES = 32 * 1024;
const CAREFUL_PIECE_BYTES = 16;

function atOnce(packed: Buffer): { buffer: Buffer; engine: Zlib } | undefined {
  try {
    // With `info` the result has the engine too, which the types leave out.
    return inflateRawSync(packed, { info: true, maxOutputLength: 8 * AT_ONCE_BYTES }) as never;
  } catch {
    // Too large or damaged: going by pieces gives what there is, and then the reason.
    return undefined;
  }
}

/** Feeds zlib by hand, since a pipeline drops the output that it holds when an error comes. */
class Inflater {
  private readonly stream = createInflateRaw({ chunkSize: 256 * 1024 });
  private output: Buffer[] = [];
  private settle?: (error?: Error | null) => void;

  constructor() {
    this.stream.on('data', (chunk: Buffer) => this.output.push(chunk));
    this.stream.on('error', (error) => this.settle?.(error));
  }

  get bytesTaken(): number {
    return this.stream.bytesWritten;
  }

  async feed(piece: Buffer): Promise<Buffer[]> {
    await new Promise<void>((resolve, reject) => {
      this.settle = (error) => (error ? reject(error) : resolve());
      this.stream.write(piece, this.settle);
    });
    while (this.stream.read() !== null);
    return this.output.splice(0);
  }

  close(): void {
    this.stream.destroy();
  }
}

/** zlib gives nothing of the piece in which it finds damage, so that piece is fed again slowly. */
async function* upToDamage(archive: ArchiveBytes, start: number, damaged: number, end: number) {
  const inflater = new Inflater();
  try {
    for (let at = start; at < damaged; at += PIECE_BYTES) {
      await inflater.feed(await archive.read(at, PIECE_BYTES));
    }
    for (let at = damaged; at < end; at += CAREFUL_PIECE_BYTES) {
      yield* await inflater.feed(await archive.read(at, Math.min(CAREFUL_PIECE_BYTES, end - at)));
    }
  } finally {
    inflater.close();
  }
}

/**
 * Inflates the stream at `start`, and returns how many of the `length` bytes it took. A stream
 * that is cut off just ends: the caller's checksum shows that.
 */
export async function* inflate(
  archive: ArchiveBytes,
  start: number,
  length: number,
): AsyncGenerator<Buffer, number, void> {
  // Most members are small, and setting up a stream would cost more than inflating them.
  const whole = length <= AT_ONCE_BYTES && atOnce(await archive.read(start, length));
  if (whole) {
    yield whole.buffer;
    return whole.engine.bytesWritten;
  }
  const end = Math.min(start + length, archive.size);
  const inflater = new Inflater();
  try {
    for (let at = start; at < end && inflater.bytesTaken === at - start; at += PIECE_BYTES) {
      const piece = await archive.read(at, Math.min(PIECE_BYTES, end - at));
      const output = await inflater.feed(piece).catch((error: Error) => error);
      if (output instanceof Error) {
        yield* upToDamage(archive, start, at, at + piece.length);
        throw output;
      }
      yield* output;
    }
    return inflater.bytesTaken;
  } finally {
    inflater.close();
  }
}
