import { routes, type Media } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import {
  allowedPath,
  Download,
  endpoint,
  found,
  HttpError,
  isConfined,
  maskFor,
  sharedEndpoint,
} from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';
import {
  listInvestigations,
  listMedia,
  onlyPage,
  readCoverage,
  readHistory,
  readMedia,
} from '../../store/index.js';
import { finishAnyway, reprioritize, retryMedia } from './actions.js';
import { listCauses, listOmissions, listTimeline } from './events.js';
import { browseFolder } from './folders.js';
import { changeHalt } from './halt.js';
import { startLoad } from './load.js';
import { manifestOf } from './manifest.js';
import { findNotObeying } from './not-obeying.js';
import { renameMedia } from './rename.js';
import { reportAsCsv } from './report-csv.js';
import { reportAsText } from './report-text.js';
import { maskReport, openReport, reportAsJson, SUMMING_UP_MS } from './report.js';
import { readStages } from './stages.js';

export function mediaRoutes(context: Context): Endpoint[] {
  const { bus, options } = context;
  const { db } = bus;
  const named = async ({ id }: { id: string }): Promise<Media> =>
    found(await readMedia(db, id), `media ${id}`);
  const reportFor = async (actor: Actor, params: { id: string }) =>
    maskReport(await openReport(context, await named(params)), maskFor(context, actor));

  return [
    sharedEndpoint(routes.listMedia, ({ query }) => listMedia(db, query)),
    sharedEndpoint(routes.listInvestigations, ({ query }) => listInvestigations(db, query)),
    sharedEndpoint(routes.getMedia, async ({ params }) => {
      const media = await named(params);
      const stages = await readStages(bus, media);
      return { ...media, stages, notObeying: await findNotObeying(bus, db, media) };
    }),
    sharedEndpoint(routes.getCoverage, async ({ params }) =>
      onlyPage(await readCoverage(context, await named(params))),
    ),
    sharedEndpoint(routes.getMediaHistory, async ({ params }) =>
      readHistory(db, (await named(params)).id),
    ),
    sharedEndpoint(routes.listTimeline, async ({ params, query }) =>
      listTimeline(db, (await named(params)).id, query),
    ),
    sharedEndpoint(routes.listOmissions, async ({ params, query }) =>
      listOmissions(db, (await named(params)).id, query),
    ),
    sharedEndpoint(routes.listOmissionCauses, async ({ params }) =>
      onlyPage(await listCauses(db.within(SUMMING_UP_MS), (await named(params)).id)),
    ),
    endpoint(routes.getReport, async ({ params, actor }) => {
      return new Download('application/json', reportAsJson(await reportFor(actor, params)));
    }),
    endpoint(routes.downloadReportCsv, async ({ params, actor }) => {
      const report = await reportFor(actor, params);
      return new Download('text/csv', reportAsCsv(report), `load-report-${params.id}.csv`);
    }),
    endpoint(routes.downloadReportText, async ({ params, actor }) => {
      const report = await reportFor(actor, params);
      return new Download('text/plain', reportAsText(report), `load-report-${params.id}.txt`);
    }),
    endpoint(routes.downloadManifest, async ({ params, actor }) => {
      const manifest = await manifestOf(db, await named(params), maskFor(context, actor));
      return new Download('application/octet-stream', manifest, `manifest-${params.id}.txt`);
    }),

    endpoint(routes.browseFolder, ({ actor, query }) =>
      browseFolder(actor, query.path, options.mediaFolders),
    ),
    endpoint(routes.startLoad, async ({ actor, body, entry }) => {
      const media = await startLoad(context, {
        ...body,
        by: actor.name,
        confined: isConfined(actor),
        path: await allowedPath(actor, body.path, options.mediaFolders),
      });
      Object.assign(entry.target, { id: media.id, mediaName: media.name });
      return media;
    }),
    endpoint(routes.renameMedia, async ({ params, body, actor }) => {
      await renameMedia(bus, (await named(params)).id, body, actor.name);
      return named(params);
    }),
    endpoint(routes.retryMedia, async ({ params, actor }) =>
      retryMedia(bus, await named(params), actor.name),
    ),
    endpoint(routes.setMediaPriority, async ({ params, body, actor }) => ({
      changed: await reprioritize(bus, (await named(params)).id, body.priority, actor.name),
    })),
    endpoint(routes.pauseMedia, ({ params, actor }) =>
      changeHalt(bus, params.id, 'pause', actor.name),
    ),
    endpoint(routes.resumeMedia, ({ params, actor }) =>
      changeHalt(bus, params.id, 'resume', actor.name),
    ),
    endpoint(routes.stopMedia, ({ params, actor }) =>
      changeHalt(bus, params.id, 'stop', actor.name),
    ),
    endpoint(routes.finishMedia, async ({ params, actor }) => {
      const { id, state } = await named(params);
      if (state !== 'stalled')
        throw new HttpError(
          409,
          `Only a stalled load can be finished anyway; this one is ${state}.`,
        );
      await finishAnyway(bus, id, actor.name);
    }),
  ];
}
