import { readingsOf, wordsOf } from '#catalog';

/** Well within the megabyte that a tsvector holds, at three bytes a character. */
const PART_CHARACTERS = 200_000;

/** The distinct words of a text, joined by spaces, in as many parts as they need: at least one. */
export async function* partsOf(
  chunks: AsyncIterable<Buffer>,
): AsyncGenerator<{ words: string; last: boolean }> {
  const words = new Set<string>();
  let characters = 0;
  for await (const text of readingsOf(chunks)) {
    for (const word of wordsOf(text)) {
      if (words.has(word)) continue;
      if (characters >= PART_CHARACTERS) {
        yield { words: [...words].join(' '), last: false };
        words.clear();
        characters = 0;
      }
      words.add(word);
      characters += word.length + 1;
    }
  }
  yield { words: [...words].join(' '), last: true };
}
