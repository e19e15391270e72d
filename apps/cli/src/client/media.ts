import { guid, routes, type Media, type Page } from '#contract';
import type { Client } from './index.js';

/** Every item of a list, a page at a time. */
export async function* allOf<Item>(
  fetchPage: (query: { limit: number; cursor?: string }) => Promise<Page<Item>>,
): AsyncGenerator<Item> {
  let cursor: string | undefined;
  do {
    const { items, next } = await fetchPage({ limit: 1000, cursor });
    yield* items;
    cursor = next ?? undefined;
  } while (cursor);
}

/** The GUID of the one media that has this GUID, this name, or a GUID that starts this way. */
export async function findMediaId(les: Client, wanted: string): Promise<string> {
  const whole = guid.safeParse(wanted.replace(/^\{(.*)\}$/, '$1'));
  if (whole.success) return whole.data;
  const search = wanted.slice(0, 200);
  const found: Media[] = [];
  const pages = allOf((page) => les.call(routes.listMedia, { query: { ...page, search } }));
  for await (const media of pages) {
    const byId = wanted.length >= 8 && media.id.startsWith(wanted.toLowerCase());
    if ((byId || media.name === wanted) && found.push(media) === 5) break;
  }
  if (found.length === 1) return found[0]!.id;
  if (found.length === 0)
    throw new Error(`No media is called "${wanted}". "les status" lists them.`);
  const ids = found.map(({ id }) => id).join(', ');
  throw new Error(`"${wanted}" could be several media. Give one GUID: ${ids}`);
}
