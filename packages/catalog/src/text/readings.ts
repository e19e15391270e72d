import { decode } from './decode.js';
import { textOfMarkup } from './markup.js';
import { codePagesOfRtf, textOfRtf } from './rtf.js';
import { markedUtf16, type Utf16 } from './utf16.js';
import { decodeUtf32, markedUtf32, type Utf32 } from './utf32.js';

const BLOCK_BYTES = 256 * 1024;
/** Blocks overlap, so that a word, tag or phrase at the end of one is whole in the next. */
const OVERLAP_BYTES = 2048;

/** What a file's first block says about the rest. */
interface Head {
  marked?: Utf16;
  utf32?: Utf32;
  rtfPages: string[];
}

const isSpace = (byte?: number) => byte === 0x20 || byte === 0x0a;

/** An even offset, for the sake of UTF-16, at or before `at`. It is between words if one is near. */
function cutBefore(bytes: Buffer, at: number): number {
  for (let cut = at; cut > at - OVERLAP_BYTES; cut -= 2) {
    if (isSpace(bytes[cut]) || (bytes[cut] === 0 && isSpace(bytes[cut + 1]))) return cut;
  }
  for (let cut = at; cut > at - OVERLAP_BYTES; cut -= 2) {
    const continuesUtf8 = bytes[cut]! >> 6 === 2;
    if (!continuesUtf8) return cut;
  }
  return at;
}

async function* blocksOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    while (rest.length > BLOCK_BYTES + 1) {
      const end = cutBefore(rest, BLOCK_BYTES);
      yield rest.subarray(0, end);
      rest = rest.subarray(cutBefore(rest, end - OVERLAP_BYTES));
    }
  }
  yield rest;
}

function* sourcesOf(block: Buffer, { marked, utf32 }: Head): Generator<string> {
  // A block starts at an even offset, which may be the middle of a character.
  if (utf32) for (const start of [0, 2]) yield decodeUtf32(block.subarray(start), utf32);
  yield* decode(block, marked);
}

/**
 * The text of a file, a block at a time, in every way that it may be meant: in each encoding that
 * fits, as a reader sees it and as its source. A miss is worse than an extra hit.
 */
export async function* readingsOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let head: Head | undefined;
  for await (const block of blocksOf(chunks)) {
    head ??= {
      marked: markedUtf16(block),
      utf32: markedUtf32(block),
      rtfPages: codePagesOfRtf(block),
    };
    for (const page of head.rtfPages) {
      yield textOfRtf(block.toString('latin1'), page);
      if (!block.includes("\\'")) break;
    }
    for (const source of sourcesOf(block, head)) {
      const seen = textOfMarkup(source);
      if (seen) yield seen;
      yield source;
    }
  }
}
