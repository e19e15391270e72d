import { everyItem } from '#base';
import { guid, routes, type Media } from '#contract';
import type { Client } from './index.js';

/** The GUID of the one media that has this GUID, this name, or a GUID that starts this way. */
export async function findMediaId(les: Client, wanted: string): Promise<string> {
  const whole = guid.safeParse(wanted.replace(/^\{(.*)\}$/, '$1'));
  if (whole.success) return whole.data;
  const search = wanted.slice(0, 200);
  const found: Media[] = [];
  const listed = everyItem((page) => les.call(routes.listMedia, { query: { ...page, search } }));
  for await (const media of listed) {
    const byId = wanted.length >= 8 && media.id.startsWith(wanted.toLowerCase());
    if ((byId || media.name === wanted) && found.push(media) === 5) break;
  }
  if (found.length === 1) return found[0]!.id;
  if (found.length === 0)
    throw new Error(`No media is called "${wanted}". "les status --all" lists them.`);
  const ids = found.map(({ id }) => id).join(', ');
  throw new Error(`"${wanted}" could be several media. Give one GUID: ${ids}`);
}
