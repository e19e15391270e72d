import { findFiles } from '#catalog';
import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, sharedEndpoint } from '../../http/index.js';
import { hasCatalog, readMedia } from '../../store/index.js';
import { sendContents } from './contents.js';
import { listEvents, readFindings } from './findings.js';
import { readJourney } from './journey.js';
import { describeFiles } from './store.js';

export function fileRoutes(context: Context): Endpoint[] {
  const { bus } = context;
  const { db } = bus;
  async function named({ id, fileId }: { id: string; fileId: string }) {
    const media = found(await readMedia(db, id), `media ${id}`);
    const filter = { mediaId: id, ids: [fileId], limit: 1 };
    const [file] = (await hasCatalog(db)) ? await findFiles(db, filter) : [];
    return { media, file: found(file, `file ${fileId} in media ${id}`) };
  }

  return [
    sharedEndpoint(routes.getFile, async ({ params }) => {
      const { media, file } = await named(params);
      return {
        ...(await describeFiles(db, [file]))[0]!,
        mediaId: media.id,
        ...(await readFindings(db, file)),
        journey: await readJourney(context, media, file),
      };
    }),
    endpoint(routes.listFileEvents, async ({ params, query }) =>
      listEvents(db, (await named(params)).file, query),
    ),
    endpoint(routes.downloadFile, async ({ params, entry, response }) => {
      const { file } = await named(params);
      // The entry outlives the media, so it must say by itself what was taken.
      const { path, size, sha256 } = file;
      entry.target = { ...entry.target, path, size, sha256 };
      return sendContents(file, response);
    }),
  ];
}
