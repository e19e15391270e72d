import type { Codec, DecodeOptions } from '../codec.js';
import { FRAME_BYTES, STATUS_FRAME_BYTES } from '../structures/layout.js';
import type { AnyMessage, Message } from '../values/messages.js';
import { readCsvRows } from './csv.js';
import { detectEncoding, detectStructure, HEAD_BYTES, isJson, refuseOtherFiles } from './detect.js';
import { readFrames } from './frames.js';
import { readJsonLines, type Note, type PlacedNote } from './json-lines.js';
import { readLines, type Line } from './lines.js';
import { peek } from './peek.js';
import { atPlace, type ByteSource, type MessageFileFormat, type ReadRecord } from './record.js';

export interface ReadOptions extends DecodeOptions {
  /** Detected from the contents unless given. */
  format?: MessageFileFormat;
  /** For text that is neither UTF-8 nor UTF-16. A byte-order mark overrides it. */
  encoding?: string;
  /** Hears each note in JSON Lines, before the message that follows it. */
  onNote?: (note: Note) => void;
}

async function* fromFirstText(lines: AsyncIterable<Line>): AsyncGenerator<Line> {
  let begun = false;
  for await (const line of lines) {
    begun ||= line.text.trim() !== '';
    if (begun) yield line;
  }
}

async function* readText<Own extends AnyMessage>(
  codec: Codec<Own>,
  lines: AsyncIterable<Line>,
  options: ReadOptions,
): AsyncGenerator<ReadRecord<Message | Own> | PlacedNote, void> {
  const { seen, all } = await peek(fromFirstText(lines), (read) => read.length > 0);
  if (options.format ? options.format === 'jsonl' : isJson(seen[0]?.text ?? '')) {
    return yield* readJsonLines(codec, all);
  }
  for await (const { place, row } of readCsvRows(all)) {
    yield { message: atPlace(place, () => codec.decodeRow(row, options)), place, format: 'csv' };
  }
}

function headOf(chunks: Uint8Array[]): Uint8Array {
  const bytes = chunks.flatMap((chunk) => [...chunk.subarray(0, HEAD_BYTES)]);
  return Uint8Array.from(bytes.slice(0, HEAD_BYTES));
}

/**
 * Reads a message file of any format, one message at a time. The first thing wrong with it is a
 * CodecError that gives the line or the offset.
 */
export async function* readMessages<Own extends AnyMessage = never>(
  codec: Codec<Own>,
  source: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<ReadRecord<Message | Own>> {
  for await (const read of readMessagesAndNotes(codec, source, options)) {
    if ('note' in read) options.onNote?.(read.note);
    else yield read;
  }
}

/** As `readMessages`, for a reader that must take notes at its own pace too. */
export async function* readMessagesAndNotes<Own extends AnyMessage = never>(
  codec: Codec<Own>,
  source: ByteSource,
  options: Omit<ReadOptions, 'onNote'> = {},
): AsyncGenerator<ReadRecord<Message | Own> | PlacedNote, void> {
  const { seen, all, close } = await peek(source, (read) => headOf(read).length === HEAD_BYTES);
  try {
    const head = headOf(seen);
    if (!options.format) refuseOtherFiles(head);
    const format = options.format ?? detectStructure(head);
    if (format !== 'frames' && format !== 'status-frames') {
      const encoding = detectEncoding(head) ?? options.encoding ?? 'utf-8';
      return yield* readText(codec, readLines(all, encoding), options);
    }
    const size = format === 'frames' ? FRAME_BYTES : STATUS_FRAME_BYTES;
    for await (const { place, bytes } of readFrames(all, size)) {
      const message = atPlace(place, () =>
        format === 'frames' ? codec.decodeFrame(bytes, options) : codec.decodeStatusFrame(bytes),
      );
      yield { message, place, format, bytes };
    }
  } finally {
    await close();
  }
}
