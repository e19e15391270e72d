import { z } from 'zod';
import { mediaFile } from './catalog.js';
import { coverage, omission } from './media.js';
import { OUTCOMES } from './report-words.js';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery } from './values.js';

/** What became of a file at one ETL that owes it. `due` means that the ETL has yet to finish it. */
export const journeyStep = coverage
  .pick({ etl: true, queue: true, stage: true, proved: true })
  .extend({ outcome: z.enum(OUTCOMES) });
export type JourneyStep = z.infer<typeof journeyStep>;

export const fileEvent = z.object({
  id: guid,
  title: z.string(),
  description: z.string(),
  eventType: z.number(),
  /** Null for a time that is zero, or later than the year 9999. */
  startedAt: instant.nullable(),
  endedAt: instant.nullable(),
});
export type FileEvent = z.infer<typeof fileEvent>;

export const fileExif = z.object({
  make: z.string().nullable(),
  model: z.string().nullable(),
  bodySerialNumber: z.string().nullable(),
  lensSerialNumber: z.string().nullable(),
  /** The camera's own clock, whose time zone is not known: `2020-01-02T03:04:05`. */
  deviceTime: z.string().nullable(),
  gpsTime: instant.nullable(),
  latitude: z.number().nullable(),
  longitude: z.number().nullable(),
  altitude: z.number().nullable(),
  heading: z.number().nullable(),
  focalLength: z.number().nullable(),
  shutterCount: z.number().nullable(),
});
export type FileExif = z.infer<typeof fileExif>;

export const fileDetail = mediaFile.extend({
  mediaId: guid,
  parent: mediaFile.pick({ id: true, kind: true, path: true }).nullable(),
  /** Listing the media's files with its id as `parentId` gives them. */
  childCount: z.number(),
  /** Why it has each of its tags. */
  tagReasons: z.array(z.object({ name: z.string(), reason: z.string() })),
  /** The earliest 100 of `eventCount`. */
  events: z.array(fileEvent),
  eventCount: z.number(),
  exif: fileExif.nullable(),
  /** In the order of the stages. */
  journey: z.array(journeyStep),
  /** The first 100 entries that the load report has about it. */
  omissions: z.array(omission.pick({ id: true, kind: true, etl: true, queue: true, reason: true })),
});
export type FileDetail = z.infer<typeof fileDetail>;

const ofFile = { method: 'get', scope: 'none', params: byId.extend({ fileId: guid }) } as const;
const read = { ...ofFile, action: 'media.read', role: 'viewer' } as const;

export const fileRoutes = {
  getFile: route({
    ...read,
    path: '/media/:id/files/:fileId',
    summary: 'One file, with what was found in it and its journey through the ETLs',
    response: fileDetail,
  }),
  listFileEvents: route({
    ...read,
    path: '/media/:id/files/:fileId/events',
    summary: 'The events that ETLs found in a file, earliest first',
    query: pageQuery,
    response: page(fileEvent),
  }),
  downloadFile: route({
    ...ofFile,
    path: '/media/:id/files/:fileId/contents',
    summary: 'Download the contents of a file, checked against its hashes',
    action: 'file.download',
    includes: ['media.read'],
    role: 'operator',
    produces: 'application/octet-stream',
    audited: true,
  }),
};
