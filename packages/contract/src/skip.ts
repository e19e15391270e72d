import { z } from 'zod';
import { queueName } from './queues.js';
import { route } from './route.js';
import { guid, page } from './values.js';

/** What a process that records its claims is working on. */
export const heldMessage = z.object({
  etlId: guid,
  pid: z.number().int(),
  name: z.string(),
  queue: z.string(),
  /** Null while the process has not said which message of its batch it is on. */
  messageId: guid.nullable(),
  mediaId: guid.nullable(),
  /** The media of the whole batch. */
  mediaIds: z.array(guid),
  /** The file's path, or else what the process says it is on. */
  subject: z.string().nullable(),
  /** False unless it is a file of the catalog: it may be a whole load, or a stage's start. */
  isFile: z.boolean(),
  /** How many more messages the batch holds. */
  others: z.number(),
  /** Since the batch was claimed. */
  heldMs: z.number(),
});
export type HeldMessage = z.infer<typeof heldMessage>;

export const skipRoutes = {
  listHeldMessages: route({
    method: 'get',
    path: '/etls/in-hand',
    summary: 'The message that each process is working on, the longest held first',
    action: 'etl.read',
    scope: 'none',
    role: 'viewer',
    response: page(heldMessage),
  }),
  skipMessage: route({
    method: 'post',
    path: '/etls/:etlId/skip',
    summary: 'Make a dead letter of the message that a process is on, if it is still on that one',
    action: 'etl.skip',
    includes: ['queue.purge'],
    role: 'operator',
    params: z.object({ etlId: guid }),
    body: z.strictObject({ queue: queueName, messageId: guid }),
    response: heldMessage,
  }),
};
