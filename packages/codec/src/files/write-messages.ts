import type { Codec } from '../codec.js';
import type { AnyMessage, Message, StatusMessage } from '../values/messages.js';
import { CSV_HEADER_LINE, csvLine } from './csv-row.js';
import { jsonLine } from './json-lines.js';
import { atPlace, type MessageFileFormat, type MessageRecord } from './record.js';

const encoder = new TextEncoder();

/** Gives the bytes of a message file, one message at a time. Text is UTF-8 with LF. */
export async function* writeMessages<Own extends AnyMessage = never>(
  codec: Codec<Own>,
  records: AsyncIterable<MessageRecord<Message | Own>> | Iterable<MessageRecord<Message | Own>>,
  format: MessageFileFormat,
): AsyncGenerator<Uint8Array> {
  function bytesOf(record: MessageRecord<Message | Own>): Uint8Array {
    switch (format) {
      case 'jsonl':
        return encoder.encode(jsonLine(codec, record));
      case 'csv':
        return encoder.encode(csvLine(codec.encodeRow(record.message)));
      case 'frames':
        return codec.encodeFrame(record.message);
      case 'status-frames':
        return codec.encodeStatusFrame(record.message as StatusMessage);
    }
  }

  if (format === 'csv') yield encoder.encode(CSV_HEADER_LINE);
  let count = 0;
  for await (const record of records) {
    count++;
    yield atPlace(record.place ?? `message ${count}`, () => bytesOf(record));
  }
}
