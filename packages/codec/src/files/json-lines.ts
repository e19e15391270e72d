import type { Codec } from '../codec.js';
import { CodecError, mustBe } from '../values/codec-error.js';
import type { AnyMessage, Message } from '../values/messages.js';
import { storableText } from '../values/text.js';
import type { Line } from './lines.js';
import { atPlace, type MessageRecord, type ReadRecord } from './record.js';

/** A line that is no message. What else it holds is up to whoever wrote it. */
export type Note = { kind: 'note' } & Record<string, unknown>;

export interface PlacedNote {
  note: Note;
  place: string;
}

const ZONED_TIME = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:Z|[+-]\d\d(?::?\d\d)?)$/i;

function objectIn(text: string): Record<string, unknown> {
  if (text.startsWith('[') || text === '{') {
    throw new CodecError('JSON Lines has one whole object on each line, with no list around them');
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new CodecError(`this is not JSON (${(error as Error).message})`);
  }
  if (typeof value !== 'object' || value === null) throw mustBe('A message', 'an object', value);
  return value as Record<string, unknown>;
}

function timeIn(value: unknown): string {
  const time = typeof value === 'string' && ZONED_TIME.test(value) ? Date.parse(value) : NaN;
  if (!Number.isNaN(time)) return new Date(time).toISOString();
  throw mustBe('at', 'a time with its zone, such as 2030-01-31T09:30:00Z', value);
}

export async function* readJsonLines<Own extends AnyMessage>(
  codec: Codec<Own>,
  lines: AsyncIterable<Line>,
): AsyncGenerator<ReadRecord<Message | Own> | PlacedNote, void> {
  for await (const line of lines) {
    const text = line.text.trim();
    if (text === '') continue;
    const place = `line ${line.number}`;
    const json = atPlace(place, () => objectIn(text));
    if (json.kind === 'note') {
      yield { note: json as Note, place };
      continue;
    }
    const { at = null, queue = null, ...fields } = json;
    yield atPlace(place, () => ({
      message: codec.fromJson(fields),
      ...(at !== null && { at: timeIn(at) }),
      ...(queue !== null && { queue: storableText(queue, 'queue') }),
      place,
      format: 'jsonl' as const,
    }));
  }
}

export function jsonLine<Own extends AnyMessage>(
  codec: Codec<Own>,
  { message, at, queue }: MessageRecord<Message | Own>,
): string {
  return `${JSON.stringify({ ...codec.toJson(message), at, queue })}\n`;
}
