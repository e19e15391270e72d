import type { EtlProcess } from '#contract';

export function processKey({ etlId, pid }: Pick<EtlProcess, 'etlId' | 'pid'>): string {
  return `${etlId}:${pid}`;
}

/** The list with each changed item in its old place. The same list, when none of it changed. */
export function replaceChanged<Item>(
  items: Item[],
  changed: Map<string, Item>,
  keyOf: (item: Item) => string,
): Item[] {
  if (!items.some((item) => changed.has(keyOf(item)))) return items;
  return items.map((item) => changed.get(keyOf(item)) ?? item);
}

/** As `replaceChanged`, with items that were not in the list added at its end. */
export function upsert<Item>(
  items: Item[],
  changed: Item[],
  keyOf: (item: Item) => string,
): Item[] {
  return [...new Map([...items, ...changed].map((item) => [keyOf(item), item])).values()];
}
