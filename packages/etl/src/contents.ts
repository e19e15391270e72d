import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import type { Sql } from '#bus';
import type { FileMessage, Message } from '#codec';

const CHUNK_BYTES = 1024 * 1024;

async function* chunksOf(
  message: Message,
  range: { start?: number; end?: number },
): AsyncGenerator<Buffer> {
  if (message.kind !== 'file' && message.kind !== 'carve') {
    throw new Error(`A ${message.kind} message has no contents`);
  }
  const length = Number(message.length);
  const start = Math.max(range.start ?? 0, 0);
  const inline = message.kind === 'file' ? message.contents : undefined;
  // Inline contents that are shorter than the file are only its start; the depot has the rest.
  if (inline && inline.length >= Math.min(range.end ?? length, length)) {
    const part = inline.subarray(start, range.end);
    if (part.length > 0) yield Buffer.from(part.buffer, part.byteOffset, part.length);
    return;
  }

  const end = Math.min(range.end ?? length, length);
  if (start >= end) return;
  if (message.depotFilename === '') {
    throw new Error(`The message names no depot for its ${length} bytes of contents`);
  }
  const offset = Number(message.offset);
  let missing = end - start;
  const stream = createReadStream(message.depotFilename, {
    start: offset + start,
    end: offset + end - 1,
    highWaterMark: Math.min(missing, CHUNK_BYTES),
  });
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    missing -= chunk.length;
    yield chunk;
  }
  if (missing > 0) {
    throw new Error(
      `The depot ${message.depotFilename} ends ${missing} bytes short of the contents`,
    );
  }
}

/**
 * Call it when bytes from a depot belie their message. That is an error for a file in the catalog.
 * Another sender may mean something else by the message's MD5 and signature, so its files pass.
 */
export async function refuseDamaged(
  sql: Sql,
  { fileId, depotFilename }: FileMessage,
): Promise<void> {
  const { rowCount } = await sql.query('SELECT WHERE les.file_path($1) IS NOT NULL', [fileId]);
  if (rowCount > 0)
    throw new Error(
      `The depot ${depotFilename} is damaged: it no longer holds the bytes that were loaded`,
    );
}

/** A job's contents as a stream, which calls `onRead` for each chunk. Read whole, they are checked at the end. */
export function readContents(
  { message, sql }: { message: Message; sql: Sql },
  range: { start?: number; end?: number },
  signal: AbortSignal,
  onRead: () => void,
): Readable {
  const isWhole =
    message.kind === 'file' &&
    message.md5 !== '' &&
    !message.contents &&
    !range.start &&
    (range.end ?? Infinity) >= message.length;
  async function* watched(): AsyncGenerator<Buffer> {
    const md5 = isWhole ? createHash('md5') : undefined;
    for await (const chunk of chunksOf(message, range)) {
      signal.throwIfAborted();
      onRead();
      md5?.update(chunk);
      yield chunk;
    }
    if (isWhole && md5!.digest('hex') !== message.md5.toLowerCase())
      await refuseDamaged(sql, message);
  }
  return Readable.from(watched(), { objectMode: false });
}
