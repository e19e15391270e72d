import { z } from 'zod';
import { route } from './route.js';
import { byId, guid, instant, page, pageQuery, text } from './values.js';

export const status = z.object({
  /** Whether this node is the leader. */
  leader: z.boolean(),
  verbose: z.boolean(),
  /** The database's clock, against which every age and countdown is to be read. */
  now: instant,
  version: z.string(),
  node: z.string(),
  /** The node that leads, or null while none does. */
  leaderNode: z.string().nullable(),
  /** Watching another monitor's bus: outcomes are inferred, and nothing is advanced. */
  observe: z.boolean(),
  /** Set while a recording is shown, and `now` is then its time. A null speed is as fast as can be. */
  replay: z.object({ from: instant, speed: z.number().nullable(), ended: z.boolean() }).nullable(),
  /** The loads and ETLs are those of `les demo`, and are not real. */
  simulation: z.boolean(),
  /** Why the database cannot be used, or null. While it is set, the rest is as last seen. */
  databaseError: z.string().nullable(),
  /** The latest moment up to which every status row has been read. */
  caughtUpAt: instant.nullable(),
  etlTimeoutMs: z.number(),
  settleMs: z.number(),
  counts: z.enum(['auto', 'total', 'delta', 'lifetime', 'none']),
  media: z.object({
    loading: z.number(),
    paused: z.number().describe('Of those that are loading'),
    stalled: z.number(),
    complete: z.number(),
    completeWithErrors: z.number(),
  }),
  etls: z.object({ busy: z.number(), idle: z.number(), timedOut: z.number() }),
  deadLetters: z.number(),
  alerts: z.object({
    /** Open, and neither acknowledged nor silenced. */
    waiting: z.number(),
    /** Of those. */
    critical: z.number(),
    /** One of them is this node's own database-unreachable. */
    outage: z.boolean(),
  }),
});
export type Status = z.infer<typeof status>;

export const dump = z.object({ id: guid, createdAt: instant, bytes: z.number() });
export type Dump = z.infer<typeof dump>;

export const folder = z.object({
  /** Null for the list of the places where browsing may start. */
  path: z.string().nullable(),
  parent: z.string().nullable(),
  entries: z.array(
    z.object({ name: z.string(), path: z.string(), kind: z.enum(['folder', 'file']) }),
  ),
  /** Whether the folder holds more than is listed. */
  cut: z.boolean(),
});
export type Folder = z.infer<typeof folder>;

export const statusRoutes = {
  getStatus: route({
    method: 'get',
    path: '/status',
    summary: 'This node, the leader, and totals for the whole bus',
    action: 'status.read',
    scope: 'none',
    role: 'viewer',
    response: status,
  }),
  setVerbose: route({
    method: 'post',
    path: '/verbose',
    summary: 'Put a Verbose On or Verbose Off message on the status queue',
    action: 'verbose.set',
    scope: 'none',
    role: 'operator',
    body: z.strictObject({ on: z.boolean() }),
    status: 202,
  }),
  requestDump: route({
    method: 'post',
    path: '/dumps',
    summary: 'Put a Dump message on the status queue',
    action: 'dump.create',
    scope: 'none',
    role: 'operator',
    status: 202,
  }),
  listDumps: route({
    method: 'get',
    path: '/dumps',
    summary: 'Saved dumps, newest first',
    action: 'dump.read',
    scope: 'none',
    role: 'viewer',
    query: pageQuery,
    response: page(dump),
  }),
  downloadDump: route({
    method: 'get',
    path: '/dumps/:id',
    summary: 'One dump',
    action: 'dump.read',
    includes: ['media.read', 'etl.read', 'queue.read', 'dead-letter.read'],
    audited: true,
    role: 'viewer',
    params: byId,
    produces: 'application/json',
  }),
  browseFolder: route({
    method: 'get',
    path: '/folders',
    summary: 'What a folder on the server holds, for choosing what to load',
    action: 'folder.browse',
    scope: 'none',
    role: 'operator',
    query: z.object({ path: text(32_767).optional() }),
    response: folder,
  }),
  getOpenApi: route({
    method: 'get',
    path: '/openapi.json',
    summary: 'This API, described in OpenAPI 3.1',
    action: 'status.read',
    scope: 'none',
    role: 'viewer',
    response: z.looseObject({ openapi: z.string() }),
  }),
};
