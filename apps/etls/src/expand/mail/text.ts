import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { headOf, Reader } from './reader.js';

const SAMPLE_BYTES = 64 * 1024;

interface Decoder {
  write(bytes: Buffer): string;
  end(): string | undefined;
}

/** iconv-lite lacks ISO-2022-JP, and Node lacks UTF-7 and some code pages. */
function decoderOf(charset: string): Decoder | undefined {
  // Mail that says Latin-1 is nearly always in its Windows superset.
  const name = /^(iso-?8859-1|latin-?1)$/i.test(charset) ? 'windows-1252' : charset;
  if (iconv.encodingExists(name)) return iconv.getDecoder(name);
  try {
    const decoder = new TextDecoder(name);
    return {
      write: (bytes) => decoder.decode(bytes, { stream: true }),
      end: () => decoder.decode(),
    };
  } catch {
    return undefined;
  }
}

async function* converted(chunks: AsyncIterable<Buffer>, decoder: Decoder): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? '');
}

/** A body in UTF-8. It stays as it is if its character set is unknown, or is plainly not the true one. */
export async function* asUtf8(
  chunks: AsyncIterable<Buffer>,
  charset: string,
): AsyncGenerator<Buffer> {
  const reader = new Reader(chunks);
  const sample = (await headOf(reader, SAMPLE_BYTES)).subarray(0, SAMPLE_BYTES);
  const lines = sample.subarray(
    0,
    sample.length < SAMPLE_BYTES ? undefined : sample.lastIndexOf('\n') + 1,
  );
  const isLeft =
    /^(utf-?8|(us-)?ascii|base64|hex)$/i.test(charset) || (isUtf8(lines) && !isAscii(lines));
  const isBinary = sample.includes(0) && !/16|32|ucs|unicode/i.test(charset);
  const decoder = isLeft || isBinary ? undefined : decoderOf(charset);
  yield* decoder ? converted(reader.rest(), decoder) : reader.rest();
}

async function* withLineFeeds(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield Buffer.from(chunk.toString('latin1').replaceAll('\r', '\n'), 'latin1');
  }
}

/** A saved mail or mailbox from its first line, in the form that MIME parsers expect. */
export async function readSavedMail(chunks: AsyncIterable<Buffer>): Promise<Reader> {
  let reader = new Reader(chunks);
  const head = async () => (await reader.peek(SAMPLE_BYTES)).toString('latin1', 0, SAMPLE_BYTES);
  if (/^(\xff\xfe|\xfe\xff)/.test(await head())) {
    reader = new Reader(converted(reader.rest(), iconv.getDecoder('utf-16')));
  }
  // Classic Mac OS ends a line with a carriage return alone.
  if (/^[^\n]*$/.test(await head())) reader = new Reader(withLineFeeds(reader.rest()));
  reader.take(/^(\xef\xbb\xbf)?\s*(>(?=From ))?/.exec(await head())![0].length);
  return reader;
}

/** Apple Mail puts a mail's length before it, and a property list after it. Both are left out. */
export async function* withoutAppleWrapping(reader: Reader): AsyncGenerator<Buffer> {
  const prefix = /^\d+ *\n/.exec((await reader.peek(32)).toString('latin1', 0, 32))?.[0];
  if (prefix) {
    reader.take(prefix.length);
    for (let left = parseInt(prefix); left > 0 && (await reader.peek(1)).length > 0;) {
      const chunk = reader.take(left);
      left -= chunk.length;
      yield chunk;
    }
    if ((await reader.peek(5)).toString('latin1', 0, 5) === '<?xml') return reader.skipRest();
  }
  yield* reader.rest();
}
