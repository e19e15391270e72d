import { z } from 'zod';
import { selector } from './queue-control.js';
import { queueName } from './queues.js';
import { route } from './route.js';
import { page, pageQuery } from './values.js';

/** A row of "ETLRoute". */
export const busRoute = z.object({
  routeId: z.number().int(),
  fileType: z.number().int(),
  /** Null for a number that Les has no name for. */
  typeName: z.string().nullable(),
  queue: z.string(),
  selector: z.string().nullable(),
  /** The registered ETL that declares it. */
  etl: z.string().nullable(),
  /** It is in the names database, which Les never changes. */
  readOnly: z.boolean().optional(),
});
export type BusRoute = z.infer<typeof busRoute>;

export const fileType = z.object({ name: z.string(), number: z.number().int() });
export type FileType = z.infer<typeof fileType>;

const plainName = z
  .string()
  .regex(/^\w[\w.-]{0,55}$/, 'must be 1 to 56 letters, digits, dots, dashes or underscores');

export const bridge = z.object({
  name: z.string(),
  source: z.string(),
  target: z.string(),
  /** The second bus that holds the target, or null for this one. */
  bus: z.string().nullable(),
  selector: z.string().nullable(),
  /** The queue on this bus in which its copies wait. */
  copyQueue: z.string(),
  /** Why copies are not reaching the second bus. */
  trouble: z.string().nullable(),
});
export type Bridge = z.infer<typeof bridge>;

const upTo = (most: number) => z.coerce.number<number>().int().min(0).max(most);

const oneRoute = {
  path: '/routes/:routeId/:fileType/:queue',
  action: 'route.edit',
  includes: ['queue.purge'],
  role: 'administrator',
  params: z.object({ routeId: upTo(2 ** 32 - 1), fileType: upTo(0xffff), queue: queueName }),
} as const;

const oneBridge = {
  path: '/bridges/:name',
  action: 'bridge.edit',
  includes: ['queue.browse', 'queue.move', 'queue.purge'],
  role: 'administrator',
  params: z.object({ name: plainName }),
} as const;

export const routingRoutes = {
  listRoutes: route({
    method: 'get',
    path: '/routes',
    scope: { list: 'items', by: 'queue' },
    summary: 'Which types of message go to which queues',
    action: 'route.read',
    role: 'viewer',
    query: pageQuery,
    response: page(busRoute),
  }),
  listFileTypes: route({
    method: 'get',
    path: '/file-types',
    scope: 'none',
    summary:
      "The type numbers that have names: Les's own or, on another maker's bus, those of the names database",
    action: 'route.read',
    role: 'viewer',
    response: page(fileType),
  }),
  saveRoute: route({
    ...oneRoute,
    method: 'put',
    summary: 'Add a route, or change its selector',
    body: z.strictObject({ selector: selector.nullish() }),
  }),
  removeRoute: route({
    ...oneRoute,
    method: 'delete',
    summary: 'Remove a route that no registered ETL declares',
  }),
  listBridges: route({
    method: 'get',
    path: '/bridges',
    scope: { list: 'items', by: 'source' },
    summary: 'What is copied from one queue to another',
    action: 'bridge.read',
    role: 'viewer',
    query: pageQuery,
    response: page(bridge),
  }),
  listBuses: route({
    method: 'get',
    path: '/buses',
    scope: 'none',
    summary: "The names of the second buses in the server's settings",
    action: 'bridge.read',
    role: 'viewer',
    response: page(z.object({ name: z.string() })),
  }),
  saveBridge: route({
    ...oneBridge,
    method: 'put',
    summary: 'Add a bridge, or replace the one of this name',
    body: z.strictObject({
      source: queueName,
      target: queueName,
      bus: plainName.nullish(),
      selector: selector.nullish(),
    }),
  }),
  removeBridge: route({ ...oneBridge, method: 'delete', summary: 'Remove a bridge' }),
};
