import { readMessages, type Codec } from '#codec';
import { seenMessage } from '#contract';
import type { Shown } from './feed.js';

const MOST_MESSAGES = 100_000;
const MOST_BYTES = 128 * 2 ** 20;
const CHUNK_BYTES = 2 ** 18;

export interface ReadFile {
  rows: Shown[];
  /** What stopped the reading before the file's end. The messages before it are kept. */
  stopped: string | null;
}

class TooLong extends Error {}

/** Decodes a message file here in the browser; nothing of it is sent anywhere. */
export async function readFile(codec: Codec, file: Blob, signal?: AbortSignal): Promise<ReadFile> {
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for (let start = 0; start < file.size; start += CHUNK_BYTES) {
      signal?.throwIfAborted();
      if (start >= MOST_BYTES) throw new TooLong();
      yield new Uint8Array(await file.slice(start, start + CHUNK_BYTES).arrayBuffer());
    }
  }

  const rows: Shown[] = [];
  try {
    for await (const { message, at = '', queue = '', place, bytes } of readMessages(
      codec,
      chunks(),
    )) {
      if (rows.length === MOST_MESSAGES) throw new TooLong();
      rows.push({
        ...seenMessage(codec, codec.toJson(message), at, queue),
        key: rows.length,
        place,
        bytes,
      });
    }
    return { rows, stopped: null };
  } catch (error) {
    const tooLong = 'the file is too long for a page, and “les decode” reads all of it';
    return { rows, stopped: error instanceof TooLong ? tooLong : (error as Error).message };
  }
}
