/** Reads items until `enough` says so, and gives them back with the whole sequence, unread. */
export async function peek<Item>(
  source: AsyncIterable<Item> | Iterable<Item>,
  enough: (seen: Item[]) => boolean,
): Promise<{ seen: Item[]; all: AsyncGenerator<Item>; close(): Promise<unknown> }> {
  const rest = (async function* () {
    yield* source;
  })();
  const seen: Item[] = [];
  while (!enough(seen)) {
    const next = await rest.next();
    if (next.done) break;
    seen.push(next.value);
  }
  const all = (async function* () {
    yield* seen;
    yield* rest;
  })();
  return { seen, all, close: () => rest.return() };
}
