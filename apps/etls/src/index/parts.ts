import { readingsOf, WordList } from '#catalog';

/** Well within the megabyte that a tsvector holds. */
const PART_BYTES = 200_000;

/** The distinct words of a text, joined by spaces, in as many parts as they need: at least one. */
export async function* partsOf(
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<{ words: string; last: boolean }> {
  const list = new WordList(PART_BYTES);
  for await (const text of readingsOf(chunks)) {
    for (const words of list.add(text)) yield { words, last: false };
  }
  yield { words: list.rest(), last: true };
}
