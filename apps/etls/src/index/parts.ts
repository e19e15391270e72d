import { isAscii } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { encodingOf, wordsOf } from '#catalog';

/** Well within the megabyte that a tsvector holds, at three bytes a character. */
const PART_CHARACTERS = 200_000;
const LAST_WORD = /[\p{L}\p{N}\p{M}]*$/u;

/** The distinct words of a text, joined by spaces, in as many parts as they need: at least one. */
export async function* partsOf(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  const words = new Set<string>();
  let characters = 0;
  function* add(text: string): Generator<string> {
    for (const word of wordsOf(text)) {
      if (words.has(word)) continue;
      if (characters >= PART_CHARACTERS) {
        yield [...words].join(' ');
        words.clear();
        characters = 0;
      }
      words.add(word);
      characters += word.length + 1;
    }
  }

  let encoding: string | undefined;
  let decoder: TextDecoder | undefined;
  let carried = '';
  for await (const chunk of chunks) {
    encoding ??= encodingOf(chunk);
    // Most text is ASCII throughout, and needs no decoder.
    if (encoding.startsWith('utf-16') || !isAscii(chunk)) decoder ??= new TextDecoder(encoding);
    const text = carried + (decoder?.decode(chunk, { stream: true }) ?? chunk.toString('latin1'));
    // The last word may go on in the next chunk.
    carried = LAST_WORD.exec(text.slice(-128))![0];
    yield* add(text.slice(0, text.length - carried.length));
  }
  yield* add(carried);
  yield [...words].join(' ');
}
