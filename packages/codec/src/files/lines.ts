import { mustBe } from '../values/codec-error.js';
import { decodeWindows1252 } from '../values/windows-1252.js';
import { errorAt, MAX_LINE_CHARACTERS } from './record.js';

export interface Line {
  number: number;
  text: string;
  /** As it stood in the file, since it may be part of a quoted CSV value. */
  ending: string;
}

const ENDING = /\r\n?|\n/g;
const PIECE_BYTES = 65_536;

function decoderFor(encoding: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw mustBe('The encoding', 'a name such as utf-8, utf-16le or windows-1252', encoding);
  }
}

/** Cuts after each line feed, so that a decoder which fails has given every line before the bad one. */
function* piecesOf(chunk: Uint8Array, encoding: string): Generator<Uint8Array> {
  const afterFeed = encoding === 'utf-16le' ? 2 : 1;
  for (let start = 0; start < chunk.length;) {
    const ahead = chunk.subarray(start, start + PIECE_BYTES);
    const feed = ahead.indexOf(0x0a);
    const piece = feed < 0 ? ahead : ahead.subarray(0, feed + afterFeed);
    start += piece.length;
    yield piece;
  }
}

/** Splits text on LF, CRLF or CR. A byte that is wrong for the encoding is an error, never a guess. */
export async function* readLines(
  chunks: AsyncIterable<Uint8Array>,
  encoding: string,
): AsyncGenerator<Line> {
  const decoder = decoderFor(encoding);
  let number = 1;
  let partial = '';
  // A CR waits for the next piece, which may start with its LF.
  let heldReturn = '';

  function decode(piece?: Uint8Array): string {
    if (piece && decoder.encoding === 'windows-1252') return decodeWindows1252(piece);
    try {
      return decoder.decode(piece, { stream: piece !== undefined });
    } catch {
      throw errorAt(
        `line ${number}`,
        `the text is not valid ${decoder.encoding.toUpperCase()}. Save it as UTF-8, or name its encoding, such as windows-1252`,
      );
    }
  }

  function* split(text: string): Generator<Line> {
    let start = 0;
    for (const { 0: ending, index } of text.matchAll(ENDING)) {
      yield { number: number++, text: partial + text.slice(start, index), ending };
      partial = '';
      start = index + ending.length;
    }
    partial += text.slice(start);
    if (partial.length > MAX_LINE_CHARACTERS) {
      throw errorAt(`line ${number}`, `the line is longer than ${MAX_LINE_CHARACTERS} characters`);
    }
  }

  for await (const chunk of chunks) {
    for (const piece of piecesOf(chunk, decoder.encoding)) {
      const text = heldReturn + decode(piece);
      heldReturn = text.endsWith('\r') ? '\r' : '';
      for (const line of split(heldReturn ? text.slice(0, -1) : text)) yield line;
    }
  }
  yield* split(heldReturn + decode());
  if (partial) yield { number, text: partial, ending: '' };
}
