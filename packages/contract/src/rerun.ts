import { z } from 'zod';
import { media } from './media.js';
import { route } from './route.js';
import { byId, page, text } from './values.js';

/** An ETL that can be run over a media. */
export const rerunnableEtl = z.object({
  name: z.string(),
  queue: z.string(),
  stage: z.number().int(),
  /** False if the load's plan does not have it, so that this would be its first run. */
  planned: z.boolean(),
  /** Built on the ETL kit, which keeps a second run from doubling what it records. */
  kit: z.boolean(),
});

export const rerunRoutes = {
  listRerunnable: route({
    method: 'get',
    path: '/media/:id/rerun',
    summary: 'The ETLs that can be run over a media',
    action: 'media.read',
    scope: 'none',
    role: 'viewer',
    params: byId,
    response: page(rerunnableEtl),
  }),
  rerunMedia: route({
    method: 'post',
    path: '/media/:id/rerun',
    summary: 'Run one ETL over a finished media, again or for the first time, as a new pass',
    action: 'media.rerun',
    role: 'operator',
    params: byId,
    body: z.strictObject({
      /** Its name, or its queue. */
      etl: text(1000).trim().min(1),
    }),
    response: media,
    status: 202,
  }),
};
