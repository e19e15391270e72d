import { findFiles, findPrimaryPhoto, searchFiles } from '#catalog';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found } from '../../http/index.js';
import {
  cursorOf,
  findFilesOwed,
  hasCatalog,
  pageOf,
  readCursor,
  readMedia,
} from '../../store/index.js';
import { openPhoto } from './photo.js';
import { describeFiles } from './store.js';

export function catalogRoutes(context: Context): Endpoint[] {
  const { bus } = context;
  const { db } = bus;
  async function isCatalogued(mediaId: string): Promise<boolean> {
    found(await readMedia(db, mediaId), `media ${mediaId}`);
    return hasCatalog(db);
  }

  return [
    endpoint(routes.listFiles, async ({ params, query }) => {
      const { search, origin, kind, md5, etl, queue, outcome } = query;
      const parentId = query.parentId === 'root' ? null : query.parentId;
      const after = readCursor(query.cursor, 1)[0] ?? undefined;
      if (!(await isCatalogued(params.id))) return { items: [], next: null };
      const page = { mediaId: params.id, after, limit: query.limit + 1 };
      const filter = { ...page, parentId, pathContains: search, origin, kind, md5 };
      const named = etl ?? queue;
      const files =
        named === undefined
          ? await findFiles(db, filter)
          : found(
              await findFilesOwed(context, { etl, queue, outcome }, filter),
              `ETL ${named} in the plan of this load`,
            );
      const { items, next } = pageOf(files, query.limit, (file) => [file.seq]);
      return { items: await describeFiles(db, items), next };
    }),
    endpoint(routes.searchMedia, async ({ params, query }) => {
      const after = readCursor(query.cursor, 1)[0] ?? undefined;
      if (!(await isCatalogued(params.id))) return { items: [], next: null };
      const page = { mediaId: params.id, search: query.q, after, limit: query.limit };
      const { hits, next } = await searchFiles(db, page);
      const files = await describeFiles(
        db,
        hits.map((hit) => hit.file),
      );
      return {
        items: files.map((file, index) => ({ ...file, excerpt: hits[index]!.excerpt })),
        next: next && cursorOf([next]),
      };
    }),
    endpoint(routes.getMediaPhoto, async ({ params: { id } }) => {
      const photo = (await isCatalogued(id)) ? await findPrimaryPhoto(db, id) : undefined;
      return openPhoto(found(photo, `primary photo of media ${id}`));
    }),
  ];
}
