import { everyItem } from '#base';
import { guid, routes, type MediaFile } from '#contract';
import type { Client } from '../../client/index.js';

const MOST_NAMED = 5;
const LONGEST_SEARCH = 500;

/** The GUID of the one file that has this GUID, this path, or failing that a path that ends this way. */
export async function findFileId(les: Client, id: string, wanted: string): Promise<string> {
  const whole = guid.safeParse(wanted.replace(/^\{(.*)\}$/, '$1'));
  if (whole.success) return whole.data;
  const search = [...wanted].slice(-LONGEST_SEARCH).join('');
  const exact: MediaFile[] = [];
  const ending: MediaFile[] = [];
  const listed = everyItem((page) =>
    les.call(routes.listFiles, { params: { id }, query: { ...page, search } }),
  );
  for await (const file of listed) {
    const list = file.path === wanted ? exact : file.path.endsWith(`/${wanted}`) && ending;
    if (list && list.length < MOST_NAMED) list.push(file);
  }
  const found = exact.length > 0 ? exact : ending;
  if (found.length === 1) return found[0]!.id;
  if (found.length === 0) throw new Error(`The media has no file "${wanted}".`);
  const choices = found.map((file) => `${file.id} (${file.path})`).join(', ');
  throw new Error(`"${wanted}" could be several files. Give one GUID: ${choices}`);
}
