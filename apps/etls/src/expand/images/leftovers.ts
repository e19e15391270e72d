import type { Member } from '../member.js';

const PIECE_BYTES = 64 * 1024;
const ZEROS = Buffer.alloc(PIECE_BYTES);

const isZeros = (piece: Buffer) => piece.equals(ZEROS.subarray(0, piece.length));

async function* piecesOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (; rest.length >= PIECE_BYTES; rest = rest.subarray(PIECE_BYTES))
      yield rest.subarray(0, PIECE_BYTES);
  }
  if (rest.length > 0) yield rest;
}

export async function isBlank(chunks: AsyncIterable<Buffer>): Promise<boolean> {
  for await (const piece of piecesOf(chunks)) if (!isZeros(piece)) return false;
  return true;
}

/** A run of zeros is cut short only after a MiB, since files hold shorter ones. */
const ZERO_PIECES_KEPT = 16;

/**
 * Space that belongs to no file, as a member for Carve, unless it is all zeros. It starts with zeros,
 * so that it is not taken for the file that happens to come first in it.
 */
export async function* leftover(
  name: string,
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<Member> {
  const pieces = piecesOf(chunks);
  try {
    let first = await pieces.next();
    while (!first.done && isZeros(first.value)) first = await pieces.next();
    if (first.done) return;
    const start = [ZEROS, first.value];
    yield {
      name: Buffer.from(name),
      kind: 'file',
      async *read() {
        yield* start;
        let zeros = 0;
        for await (const piece of pieces) {
          zeros = isZeros(piece) ? zeros + 1 : 0;
          if (zeros <= ZERO_PIECES_KEPT) yield piece;
        }
      },
    };
  } finally {
    await pieces.return(undefined);
  }
}
