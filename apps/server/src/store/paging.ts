import type { Page } from '#contract';

export class CursorError extends Error {}

/** A cursor holds the sort key of the last item served, so pages stay right while rows come and go. */
export function readCursor(cursor: string | undefined, parts: number): (string | null)[] {
  if (cursor === undefined) return Array<null>(parts).fill(null);
  try {
    const key: unknown = JSON.parse(Buffer.from(cursor, 'base64url').toString());
    const valid =
      Array.isArray(key) && key.length === parts && key.every((part) => typeof part === 'string');
    if (valid) return key;
  } catch {
    // Reported below.
  }
  throw new CursorError('cursor: must be the "next" of an earlier page of the same list');
}

export function cursorOf(key: string[]): string {
  return Buffer.from(JSON.stringify(key)).toString('base64url');
}

/** Makes a page of rows that were fetched with `limit + 1`. */
export function pageOf<Row, Item = Row>(
  rows: Row[],
  limit: number,
  keyOf: (row: Row) => string[],
  toItem: (row: Row) => Item = (row) => row as unknown as Item,
): Page<Item> {
  const served = rows.slice(0, limit);
  const next = rows.length > limit ? cursorOf(keyOf(served.at(-1)!)) : null;
  return { items: served.map((row) => toItem(row)), next };
}

/** Pages a list that is small enough to hold whole, by its items' names. */
export function pageByName<Item extends { name: string }>(
  items: Item[],
  { limit, cursor }: { limit: number; cursor?: string },
): Page<Item> {
  const [after] = readCursor(cursor, 1);
  const rest = items
    .filter(({ name }) => !after || name > after)
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return pageOf(rest, limit, ({ name }) => [name]);
}

/** SQL for a timestamptz as the API writes instants. */
export function iso(expression: string): string {
  return `to_char((${expression}) AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
}

/** A list that is never long enough to need a second page. */
export const onlyPage = <Item>(items: Item[]): Page<Item> => ({ items, next: null });

export const isoOf = (ms: number): string => new Date(ms).toISOString();

/** As `pageOf`, for rows in the order of a `seq` that is not shown. */
export function pageBySeq<Row extends { seq: string }>(
  rows: Row[],
  limit: number,
): Page<Omit<Row, 'seq'>> {
  const { items, next } = pageOf(rows, limit, ({ seq }) => [seq]);
  return { items: items.map(({ seq: _seq, ...item }) => item), next };
}
