import { z } from 'zod';
import { route } from './route.js';
import { byId, decimal, guid, instant, page, pageQuery, path, priority, text } from './values.js';

export const mediaState = z.enum(['loading', 'stalled', 'complete', 'complete-with-errors']);
export type MediaState = z.infer<typeof mediaState>;

export const mediaSort = z.enum([
  'started',
  'finished',
  'duration',
  'errors',
  'name',
  'percent',
  'sent',
  'state',
]);

export const diagnosis = z.object({
  /**
   * When stalled: `no-etl`, `queue-paused`, `etl-timed-out`, `held-by-unknown`, `blocked`,
   * `unaccounted`, `counts-unclear`, `queue-hidden`, `queue-unreadable` or `audit-failed`. While loading, also `backing-off`, `off-hours`, `slow-file`,
   * `behind-priority`, `bottleneck`, `working`, `settling`, `auditing`, `paused` and `stopping`.
   */
  code: z.string(),
  /** One sentence that says what the media waits for. */
  text: z.string(),
  /** What would help, if anything. */
  action: z.enum(['start-etl', 'resume-queue', 'retry', 'finish', 'raise-priority']).nullable(),
  queue: z.string().nullable(),
});
export type Diagnosis = z.infer<typeof diagnosis>;

/** What a verdict rests on. */
export const proof = z.object({
  /**
   * From the strongest: `receipts` (each file was checked), `counts` (the messages balance), `queues`
   * (the queues are empty, and counts could not be used), `observed` (another monitor is in charge).
   */
  basis: z.enum(['receipts', 'counts', 'queues', 'observed']),
  text: z.string(),
});
export type Proof = z.infer<typeof proof>;

export const media = z.object({
  id: guid,
  /** The GUID itself, for a media that Les knows only from status messages. */
  name: z.string(),
  /** What was loaded, when the load started here. */
  path: z.string().nullable(),
  investigationId: guid.nullable(),
  state: mediaState,
  /** Its work waits until it is resumed. Its state is `loading`. */
  paused: z.boolean(),
  /** Who stopped it, from then until new work reopens it. */
  stoppedBy: z.string().nullable(),
  stage: z.number().int(),
  pass: z.number().int(),
  priority: z.number().int(),
  sent: decimal,
  received: decimal,
  /** The regular files that were read from the source so far. Null for a media that no catalog has. */
  files: z.number().nullable(),
  bytes: decimal.nullable(),
  /** The regular files that the source held as the load began. Null until it is listed to the end. */
  filesListed: z.number().nullable(),
  bytesListed: decimal.nullable(),
  /** Set when the counts cannot be used: how many messages the queues were seen to hold, and still hold. */
  queued: z.object({ seen: z.number(), left: z.number() }).nullable(),
  /** Received over Sent, or else from `queued`; below 100 until the load is finished. */
  percent: z.number(),
  /** Null once finished, and while no honest estimate exists. */
  etaSeconds: z.number().nullable(),
  /** The estimate leaves out a linear stage that has not begun, and that no earlier load has timed. */
  etaIsPartial: z.boolean(),
  /** Work is being discovered faster than it is done, so there is no estimate. */
  discovering: z.boolean(),
  /** Messages finished each second, lately. */
  rate: z.number(),
  diagnosis: diagnosis.nullable(),
  deadLetters: z.number(),
  /** Messages that were discarded or purged. */
  lost: z.number(),
  /** Files that an ETL could not read, or only in part. */
  problems: z.number(),
  /** The state was worked out by an observer, which sees less than the monitor in charge. */
  inferred: z.boolean(),
  startedAt: instant,
  finishedAt: instant.nullable(),
  /** Null until the load has ended. */
  proof: proof.nullable(),
});
export type Media = z.infer<typeof media>;

export const stage = z.object({
  /** 0 for processes that never reported one. */
  stage: z.number().int(),
  /** A queue whose ETL is not known stands here under its own name. */
  etls: z.array(z.string()),
  linear: z.boolean(),
  sent: decimal,
  received: decimal,
  /** This media's messages in the stage's queues. */
  waiting: z.number(),
  inFlight: z.number(),
  /** Files that failed in it, and messages about no one file that were set aside or lost. */
  failed: z.number(),
  busyProcesses: z.number(),
  bottleneck: z.boolean(),
  firstAt: instant.nullable(),
  lastAt: instant.nullable(),
});
export type Stage = z.infer<typeof stage>;

export const mediaDetail = media.extend({
  stages: z.array(stage),
  /** Other makers' ETLs that have a part in an unfinished load, and would ignore a pause or a stop. */
  notObeying: z.array(z.string()),
});
export type MediaDetail = z.infer<typeof mediaDetail>;

/** What one ETL owes a media, in files. Once the load has ended, `due` is the sum of the other three. */
export const coverage = z.object({
  etl: z.string(),
  queue: z.string(),
  stage: z.number().int(),
  due: z.number(),
  done: z.number(),
  failed: z.number(),
  /** Left out on purpose, by a selector or by the setting `unopenedTypes`. */
  skipped: z.number(),
  /** False for an ETL that gives no receipts: its `done` is then presumed from the message counts. */
  proved: z.boolean(),
});
export type Coverage = z.infer<typeof coverage>;

export const mediaSample = z.object({ at: instant, sent: decimal, received: decimal });
export type MediaSample = z.infer<typeof mediaSample>;

export const timelineEntry = z.object({
  id: decimal,
  at: instant,
  /**
   * `started`, `stage-started`, `timed-out`, `retried`, `dead-letter`, `lost`, `stalled`, `resumed`,
   * `reopened`, `overdrawn`, `priority`, `plan-changed`, `resent`, `mended`, `revived`,
   * `paused`, `unpaused`, `stopped`, `rerun`, `skipped`, `renamed`, `moved`, `finished-anyway` or `finished`.
   */
  kind: z.string(),
  text: z.string(),
});
export type TimelineEntry = z.infer<typeof timelineEntry>;

/** Something that an ETL did not process. */
export const omission = z.object({
  id: z.string(),
  at: instant,
  /** A `note` accounts for something that has no contents to process, and is no error. */
  kind: z.enum(['dead-letter', 'lost', 'problem', 'note']),
  fileId: guid.nullable(),
  path: z.string().nullable(),
  etl: z.string().nullable(),
  queue: z.string().nullable(),
  /** How many messages the entry stands for. */
  count: z.number(),
  reason: z.string(),
});
export type Omission = z.infer<typeof omission>;

/** Omissions of one kind and one ETL whose reasons differ only in names and numbers. */
export const omissionCause = omission.pick({ kind: true, etl: true, queue: true }).extend({
  /** Give it as `cause` to list them. */
  id: z.string(),
  /** Where their reasons differ, it has "…". */
  reason: z.string(),
  /** How many files or messages they stand for. */
  count: z.number(),
});
export type OmissionCause = z.infer<typeof omissionCause>;

export const loadReport = z.object({
  generatedAt: instant,
  /** Of the Les that made the report. */
  version: z.string(),
  media,
  /** Who started the load, and with which version of Les. Null if that was not recorded. */
  started: z.object({ by: z.string(), version: z.string() }).nullable(),
  files: mediaDetail.shape.files,
  bytes: mediaDetail.shape.bytes,
  coverage: z.array(coverage),
  causes: z.array(omissionCause),
  stages: z.array(stage),
  /** What people did to the load, and to the queues while it ran. Each text names the person. */
  interventions: z.array(timelineEntry.omit({ id: true })),
  timeline: z.array(timelineEntry),
  omissions: z.array(omission),
});
export type Intervention = LoadReport['interventions'][number];
export type LoadReport = z.infer<typeof loadReport>;

export const investigation = z.object({ id: guid, name: z.string(), media: z.number() });
export type Investigation = z.infer<typeof investigation>;

const read = { method: 'get', action: 'media.read', role: 'viewer', scope: 'none' } as const;
const act = { method: 'post', role: 'operator', params: byId } as const;

export const mediaRoutes = {
  listMedia: route({
    ...read,
    path: '/media',
    summary: 'Media, newest first unless sorted otherwise',
    query: pageQuery.extend({
      state: z.enum([...mediaState.options, 'unfinished', 'finished']).optional(),
      /** Part of a name, a path or a GUID. */
      search: text(200).optional(),
      investigationId: guid.optional(),
      /** Only loads that have ended, at this time or later. */
      finishedSince: z.iso.datetime({ offset: true }).optional(),
      /** Stalled loads come before all others, whatever the sort. */
      first: z.enum(['stalled']).optional(),
      sort: mediaSort.default('started'),
      order: z.enum(['asc', 'desc']).default('desc'),
    }),
    response: page(media),
  }),
  startLoad: route({
    method: 'post',
    path: '/media',
    summary: 'Load a folder or a file as a new media',
    action: 'media.load',
    scope: 'none',
    role: 'operator',
    body: z.strictObject({
      path,
      name: text(200).min(1).optional(),
      /** The name of an investigation, which is made if it is new. */
      investigation: text(200).min(1).optional(),
      priority: priority.optional(),
    }),
    response: media,
    status: 202,
  }),
  getMedia: route({
    ...read,
    path: '/media/:id',
    summary: 'One media, with its stages',
    params: byId,
    response: mediaDetail,
  }),
  renameMedia: route({
    ...act,
    method: 'patch',
    path: '/media/:id',
    summary: 'Give a media a name, or put it in an investigation',
    action: 'media.rename',
    scope: 'none',
    body: z.strictObject({
      name: text(200).trim().min(1).optional(),
      /** Null takes it out of its investigation. One that is new is named by its GUID. */
      investigationId: guid.nullish(),
      /** In place of the id: the name of an investigation, which is made if it is new. */
      investigation: text(200).min(1).optional(),
    }),
    response: media,
  }),
  getMediaHistory: route({
    ...read,
    path: '/media/:id/history',
    summary: 'Sent and Received over the whole load, oldest first',
    params: byId,
    response: page(mediaSample),
  }),
  getCoverage: route({
    ...read,
    path: '/media/:id/coverage',
    summary: 'For each ETL, how many files were due, done, failed and skipped',
    params: byId,
    response: page(coverage),
  }),
  listTimeline: route({
    ...read,
    path: '/media/:id/timeline',
    summary: 'What happened to a load, newest first',
    params: byId,
    query: pageQuery,
    response: page(timelineEntry),
  }),
  listOmissions: route({
    ...read,
    path: '/media/:id/omissions',
    summary: 'Everything in a media that some ETL did not process, and why',
    params: byId,
    query: pageQuery.extend({
      /** The `id` of one of the media's causes. */
      cause: text(200).optional(),
      /** Those of one ETL. If both are given, `etl` finds those that name no queue. */
      queue: text(200).optional(),
      etl: text(1000).optional(),
    }),
    response: page(omission),
  }),
  listOmissionCauses: route({
    ...read,
    path: '/media/:id/omission-causes',
    summary: 'The omissions of a media by cause: errors first, and at most the 200 commonest',
    params: byId,
    response: page(omissionCause),
  }),
  getReport: route({
    ...read,
    path: '/media/:id/report',
    summary: 'The load report, whole',
    params: byId,
    response: loadReport,
  }),
  downloadReportCsv: route({
    ...read,
    path: '/media/:id/report.csv',
    summary: 'The load report as CSV',
    params: byId,
    produces: 'text/csv',
    audited: true,
  }),
  downloadReportText: route({
    ...read,
    path: '/media/:id/report.txt',
    summary: 'The load report as text, for people',
    params: byId,
    produces: 'text/plain',
    audited: true,
  }),
  downloadManifest: route({
    ...read,
    path: '/media/:id/manifest',
    summary: 'The regular files of the source, with their hashes, in the format of hashdeep',
    params: byId,
    produces: 'application/octet-stream',
    audited: true,
  }),
  retryMedia: route({
    ...act,
    path: '/media/:id/retry',
    summary: 'Put back the dead letters of a media, and what timed-out processes still hold',
    action: 'media.retry',
    includes: ['dead-letter.retry', 'queue.release'],
    response: z.object({ retried: z.number(), released: z.number() }),
  }),
  setMediaPriority: route({
    ...act,
    path: '/media/:id/priority',
    summary: 'Change the priority of the work of a media, both waiting and to come',
    action: 'media.priority',
    includes: ['queue.priority'],
    body: z.strictObject({ priority }),
    response: z.object({ changed: z.number() }),
  }),
  finishMedia: route({
    ...act,
    path: '/media/:id/finish',
    summary: 'Give up what a stalled load waits for; it ends as complete-with-errors',
    action: 'media.finish',
    status: 202,
  }),
  listInvestigations: route({
    ...read,
    path: '/investigations',
    summary: 'Named groups of media',
    query: pageQuery,
    response: page(investigation),
  }),
};
