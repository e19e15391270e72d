import { CodecError } from '../values/codec-error.js';
import type { Message } from '../values/messages.js';

export const MESSAGE_FILE_FORMATS = ['jsonl', 'csv', 'frames', 'status-frames'] as const;

export type MessageFileFormat = (typeof MESSAGE_FILE_FORMATS)[number];

export type ByteSource = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** A message in a file. Only JSON Lines keeps `at` and `queue`. */
export interface MessageRecord<M = Message> {
  message: M;
  /** When it was seen, in ISO 8601. A reader gives it in UTC. */
  at?: string;
  queue?: string;
  /** Where it was read, for errors: "line 3" or "offset 440". */
  place?: string;
}

export interface ReadRecord<M = Message> extends MessageRecord<M> {
  place: string;
  format: MessageFileFormat;
  /** The structure as it stood in a binary file. */
  bytes?: Uint8Array;
}

/** No row comes near this, and it keeps a file without line ends from filling memory. */
export const MAX_LINE_CHARACTERS = 32 * 1024 * 1024;

export function errorAt(place: string, reason: string): CodecError {
  return new CodecError(`${place}: ${reason}`);
}

/** Runs `work`, and adds the place to whatever it finds wrong. */
export function atPlace<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof CodecError ? errorAt(place, error.message) : error;
  }
}
