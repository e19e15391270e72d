/** Follows `next` from one answer to the following, until there is none. */
export async function* everyPage<Answer extends { next: string | null }>(
  ask: (cursor: string | undefined) => Promise<Answer>,
): AsyncGenerator<Answer> {
  let cursor: string | undefined;
  do {
    const answer = await ask(cursor);
    yield answer;
    cursor = answer.next ?? undefined;
  } while (cursor);
}

type FetchPage<Item> = (query: {
  limit: number;
  cursor?: string;
}) => Promise<{ items: Item[]; next: string | null }>;

const LARGEST_PAGE = 1000;

/** The items of a paged list, up to `most`, with one page in memory at a time. */
export async function* everyItem<Item>(
  fetchPage: FetchPage<Item>,
  most = Infinity,
): AsyncGenerator<Item> {
  let left = most;
  const pages = everyPage((cursor) => fetchPage({ limit: Math.min(left, LARGEST_PAGE), cursor }));
  for await (const { items } of pages) {
    yield* items;
    left -= items.length;
    if (left <= 0) return;
  }
}

/** As `everyItem`, gathered into one list. */
export async function allItems<Item>(fetchPage: FetchPage<Item>, most?: number): Promise<Item[]> {
  const items: Item[] = [];
  for await (const item of everyItem(fetchPage, most)) items.push(item);
  return items;
}

/** Repeats an action that does a part of its work each time, and adds up how much it did. */
export async function toTheEnd(
  step: (cursor?: string) => Promise<{ count: number; next: string | null }>,
): Promise<number> {
  let total = 0;
  for await (const { count } of everyPage(step)) total += count;
  return total;
}
