import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { guid, page, pageQuery, priority, text } from './values.js';

/** A condition on a message's fields, such as `length > 1000000 AND file_type IN (1, 2)`. */
export const selector = text(4000).trim().min(1);

export const queuedMessage = z.object({
  id: guid,
  state: z.enum(['waiting', 'held']),
  priority: z.number().int(),
  /** `unknown` for a row that cannot be read, too. */
  kind: z.string(),
  mediaId: guid.nullable(),
  mediaName: z.string().nullable(),
  /** The path of its file, when that is known. Cut to 500 characters. */
  subject: z.string().nullable(),
  /** Its fields without any inline contents, each text cut to 500 characters. Null if it cannot be read. */
  message: z.record(z.string(), z.unknown()).nullable(),
  /** Why it cannot be read. */
  fault: z.string().nullable(),
  /** Some text was cut. The message's own address gives it whole. */
  cut: z.boolean(),
  inlineBytes: z.number().int(),
  failures: z.number().int(),
  /** Null while it waits, and when its holder records no claim. */
  heldBy: z.object({ name: z.string(), pid: z.number() }).nullable(),
});
export type QueuedMessage = z.infer<typeof queuedMessage>;

export const queuedMessageDetail = z.object({
  id: guid,
  /** The 17 columns, long values included. */
  row: z.record(z.string(), z.unknown()),
  message: queuedMessage.shape.message,
  fault: queuedMessage.shape.fault,
});
export type QueuedMessageDetail = z.infer<typeof queuedMessageDetail>;

const filter = { mediaId: guid.optional(), selector: selector.optional() };
const state = z.enum(['waiting', 'held']).default('waiting');

const choice = z.strictObject({
  ...filter,
  ids: z.array(guid).min(1).max(1000).optional(),
  /** Needed when nothing else narrows the choice, so that an empty body cannot empty a queue. */
  all: z.literal(true).optional(),
  /** The `next` of the same request's last answer. */
  cursor: pageQuery.shape.cursor,
});
export type MessageChoice = z.infer<typeof choice>;

/** A long action stops after some seconds. Until `next` is null, ask again with it as the cursor. */
export const progress = z.object({ count: z.number(), next: z.string().nullable() });
export type Progress = z.infer<typeof progress>;

const params = z.object({ queue: queueName });
const browse = { method: 'get', action: 'queue.browse', role: 'viewer', params } as const;
const operate = { method: 'post', role: 'operator', params } as const;
const onMessages = { ...operate, response: progress } as const;

export const queueControlRoutes = {
  createQueue: route({
    method: 'put',
    path: '/queues/:queue',
    summary: 'Create a queue, unless it is there',
    action: 'queue.create',
    role: 'operator',
    params,
  }),
  deleteQueue: route({
    method: 'delete',
    path: '/queues/:queue',
    summary: 'Drop an empty queue that no ETL, route or bridge uses',
    action: 'queue.delete',
    role: 'administrator',
    params,
  }),
  pauseQueue: route({
    ...operate,
    path: '/queues/:queue/pause',
    summary: 'Stop consumers from taking messages; senders go on',
    action: 'queue.pause',
  }),
  excludeQueue: route({
    method: 'post',
    path: '/queues/:queue/exclude',
    summary: 'Make a queue no part of any load: its rows are not counted, and hold no load open',
    action: 'queue.exclude',
    role: 'administrator',
    params,
  }),
  includeQueue: route({
    method: 'post',
    path: '/queues/:queue/include',
    summary: 'Make an excluded queue part of loads again',
    action: 'queue.exclude',
    role: 'administrator',
    params,
  }),
  resumeQueue: route({
    ...operate,
    path: '/queues/:queue/resume',
    summary: 'Let consumers take messages again',
    action: 'queue.resume',
  }),
  listMessages: route({
    ...browse,
    path: '/queues/:queue/messages',
    summary:
      "A queue's messages in the order of delivery. A search may give a short page that has a next",
    query: pageQuery.extend({ ...filter, state }),
    response: page(queuedMessage),
  }),
  countMessages: route({
    ...browse,
    path: '/queues/:queue/count',
    summary: 'How many messages match',
    query: z.object({ ...filter, state, cursor: pageQuery.shape.cursor }),
    response: progress,
  }),
  getMessage: route({
    ...browse,
    path: '/queues/:queue/messages/:id',
    summary: 'One message, whole',
    params: params.extend({ id: guid }),
    response: queuedMessageDetail,
  }),
  moveMessages: route({
    ...onMessages,
    path: '/queues/:queue/move',
    summary: 'Move waiting messages to another queue',
    action: 'queue.move',
    body: choice.extend({ to: queueName }),
  }),
  reprioritizeMessages: route({
    ...onMessages,
    path: '/queues/:queue/priority',
    summary: 'Change the priority of waiting messages',
    action: 'queue.priority',
    body: choice.extend({ priority }),
  }),
  releaseMessages: route({
    ...onMessages,
    path: '/queues/:queue/release',
    summary:
      'Put back held messages whose holder is unknown; with claimed, also those of known processes',
    action: 'queue.release',
    body: choice.extend({ claimed: z.boolean().optional() }),
  }),
  purgeMessages: route({
    ...onMessages,
    path: '/queues/:queue/purge',
    summary: 'Delete waiting messages, recording each as a loss of its media',
    action: 'queue.purge',
    body: choice,
  }),
};
