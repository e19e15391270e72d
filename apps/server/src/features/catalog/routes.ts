import { excerptOf, findFiles, findPrimaryPhoto, searchFiles, type CatalogFile } from '#catalog';
import { routes, type Page, type SearchHit } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found } from '../../http/index.js';
import { pageOf, hasCatalog, readCursor, readMedia, findFilesOwed } from '../../store/index.js';
import { openPhoto } from './photo.js';
import { describeFiles } from './store.js';

type Finder = (page: { mediaId: string; after?: string; limit: number }) => Promise<CatalogFile[]>;

export function catalogRoutes({ bus }: Context): Endpoint[] {
  const { db } = bus;
  async function isCatalogued(mediaId: string): Promise<boolean> {
    found(await readMedia(db, mediaId), `media ${mediaId}`);
    return hasCatalog(db);
  }

  async function pageOfFiles(
    mediaId: string,
    { limit, cursor }: { limit: number; cursor?: string },
    find: Finder,
  ): Promise<Page<CatalogFile>> {
    const after = readCursor(cursor, 1)[0] ?? undefined;
    const files = (await isCatalogued(mediaId))
      ? await find({ mediaId, after, limit: limit + 1 })
      : [];
    return pageOf(files, limit, (file) => [file.seq]);
  }

  return [
    endpoint(routes.listFiles, async ({ params, query }) => {
      const { search, origin, kind, md5, etl, queue, outcome } = query;
      const parentId = query.parentId === 'root' ? null : query.parentId;
      const { items, next } = await pageOfFiles(params.id, query, (page) =>
        etl === undefined && queue === undefined
          ? findFiles(db, { ...page, parentId, pathContains: search, origin, kind, md5 })
          : findFilesOwed(
              bus,
              { etl, queue, outcome },
              { ...page, parentId, pathContains: search, origin, kind, md5 },
            ).then((files) => found(files, `ETL ${etl ?? queue} in the plan of this load`)),
      );
      return { items: await describeFiles(db, items), next };
    }),
    endpoint(routes.searchMedia, async ({ params, query }) => {
      const { items, next } = await pageOfFiles(params.id, query, (page) =>
        searchFiles(db, { ...page, search: query.q }),
      );
      const hits: SearchHit[] = [];
      // One at a time, so that a long page holds one depot open and one file's start in memory.
      for (const [index, file] of (await describeFiles(db, items)).entries()) {
        hits.push({ ...file, excerpt: await excerptOf(items[index]!, query.q) });
      }
      return { items: hits, next };
    }),
    endpoint(routes.getMediaPhoto, async ({ params: { id } }) => {
      const photo = (await isCatalogued(id)) ? await findPrimaryPhoto(db, id) : undefined;
      return openPhoto(found(photo, `primary photo of media ${id}`));
    }),
  ];
}
