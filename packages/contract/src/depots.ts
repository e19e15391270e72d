import { z } from 'zod';
import { route } from './route.js';
import { instant, page } from './values.js';

/** A folder that depots are written to, as the leader last saw its disk. */
export const depotFolder = z.object({
  path: z.string(),
  /** Null if the leader cannot measure it. */
  space: z
    .object({
      freeBytes: z.number(),
      totalBytes: z.number(),
      /** With less than this free, the space is low. */
      lowBytes: z.number(),
      /** At the pace of the last minutes. Null unless that fills it within a day. */
      fullInSeconds: z.number().nullable(),
      /** The alert `depot-space-low` is raised while this holds. */
      low: z.boolean(),
    })
    .nullable(),
  /** Why `space` is null. */
  error: z.string().nullable(),
  measuredAt: instant,
});
export type DepotFolder = z.infer<typeof depotFolder>;

export const depotRoutes = {
  listDepotFolders: route({
    method: 'get',
    path: '/depot-folders',
    summary: 'The free space in each folder that depots are written to',
    action: 'status.read',
    scope: 'none',
    role: 'viewer',
    response: page(depotFolder),
  }),
};
