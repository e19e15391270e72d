import { readContents } from '#catalog';
import type { CarveMessage } from '#codec';
import type { Job } from '#etl';
import { CheckpointPace } from '../common/checkpoint-pace.js';
import { readAtOnce } from '../common/read-at-once.js';
import { BLOCK_BYTES } from './cut.js';
import { FORMATS } from './formats.js';
import { Image } from './image.js';
import { findSource } from './store.js';

const MAX_FILE_BYTES = 256 * 2 ** 20;
const MAX_VISITED_BYTES = 4 * 2 ** 30;
const LONGEST_SIGNATURE = Math.max(...FORMATS.map((format) => format.signature.length));
const BY_FIRST_BYTE = Array.from({ length: 256 }, (_, byte) =>
  FORMATS.find((format) => format.signature[0] === byte),
);

/** Where a format's signature starts on a boundary in the first `length` of `bytes`. */
function* startsIn(bytes: Buffer, length: number, step: number, phase: number) {
  for (let at = (step - (phase % step)) % step; at < length; at += step) {
    const format = BY_FIRST_BYTE[bytes[at]!];
    if (format?.signature.equals(bytes.subarray(at, at + format.signature.length))) {
      yield { format, at };
    }
  }
}

/** Most blocks are whole small files with nothing in them, and need no look at the catalog. */
function isPlainlyEmpty(block: CarveMessage, inline: Uint8Array | undefined): boolean {
  if (block.xor !== 0) return false;
  const bytes = inline
    ? Buffer.from(inline)
    : readAtOnce(block.depotFilename, Number(block.offset), Number(block.length));
  if (!bytes || FORMATS.some((format) => bytes.includes(format.signature))) return false;
  // A signature may start in the last few bytes, and end in the next block.
  return !bytes.subarray(1 - LONGEST_SIGNATURE).some((byte) => BY_FIRST_BYTE[byte]);
}

/** The whole file that a block belongs to or, when that is not known, the block alone. */
async function openImage(job: Job, block: CarveMessage, inline: Uint8Array | undefined) {
  const source = await findSource(job.sql, block);
  const [offset, length] = [Number(block.offset), Number(block.length)];
  const isKnown =
    source.offset !== null && offset >= source.offset && offset < source.offset + source.size!;
  const [base, size] = isKnown ? [source.offset!, source.size!] : [offset, length];

  const image = new Image(size, block.xor, async (start, count) => {
    job.signal.throwIfAborted();
    job.progress({ subject: source.path ?? undefined });
    if (inline) return Buffer.from(inline.subarray(start, start + count));
    const place = { depotId: block.depotId, depotPath: block.depotFilename, offset: base + start };
    const chunks: Buffer[] = [];
    for await (const chunk of readContents(place, count)) chunks.push(chunk);
    return Buffer.concat(chunks);
  });
  // Positions in a lone block are named from the depot's start, so that two blocks' files differ.
  return { image, from: offset - base, nameFrom: isKnown ? 0 : offset };
}

/**
 * Recovers the files that start in a block, reading on past its end where they do. A file that
 * crosses two blocks so belongs to the first alone.
 */
export async function scan(job: Job, block: CarveMessage, inline?: Uint8Array): Promise<void> {
  if (isPlainlyEmpty(block, inline)) return;
  const { image, from, nameFrom } = await openImage(job, block, inline);
  const until = Math.min(from + Number(block.length), image.size);
  const about = { fileId: block.parentId };
  const pace = new CheckpointPace(1000);
  const unfinished = { count: 0, first: 0 };

  for (let piece = from; piece < until; piece += BLOCK_BYTES) {
    const length = Math.min(BLOCK_BYTES, until - piece);
    const bytes = await image.read(piece, length + LONGEST_SIGNATURE - 1);
    image.bytesVisited = 0;
    for (const { format, at } of startsIn(bytes, length, block.blockSize || 512, piece)) {
      const start = piece + at;
      const position = nameFrom + start;
      if (image.bytesVisited > MAX_VISITED_BYTES) {
        const reason = `The block at byte ${nameFrom + piece} was carved only in part: it holds too many overlapping files.`;
        job.problem({ ...about, reason });
        break;
      }
      const end = await format.findEnd(image, start, Math.min(image.size, start + MAX_FILE_BYTES));
      if (end === undefined) {
        if (unfinished.count++ === 0) unfinished.first = position;
        continue;
      }
      const name = `${position}${block.xor ? `-xor-${block.xor}` : ''}.${format.extension}`;
      const key = `carved ${block.mediaId} ${name}`;
      if (!(await job.addFile({ name, key, origin: 'carved', contents: image.chunks(start, end) })))
        return;
      if (pace.isDue()) await job.checkpoint(position);
    }
  }
  if (unfinished.count > 0) {
    const reason = `Signatures that start no whole file were passed over: ${unfinished.count}, one at byte ${unfinished.first}.`;
    job.note({ ...about, reason });
  }
}
