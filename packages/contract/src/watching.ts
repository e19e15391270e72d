import { z } from 'zod';
import type { MessageJson, MessageRow } from '#codec';
import { queueName } from './queues.js';
import { route } from './route.js';
import { instant, page, text } from './values.js';

export const TAP_CAPACITY = { least: 100, usual: 100_000, most: 10_000_000 } as const;

export const tap = z.object({
  queue: z.string(),
  /** How many rows it holds unread. A row takes one place for each KiB of text, and at least one. */
  capacity: z.number(),
  /** Rows that reached the queue and were not copied, since the tap was installed. */
  dropped: z.number(),
  /** False when someone has disabled the trigger. */
  enabled: z.boolean(),
});
export type Tap = z.infer<typeof tap>;

const patterns = z.array(text(200).min(1)).max(50).optional();

/** A message passes if it matches one pattern of each list that is given. */
export const messageFilter = z.strictObject({
  queue: patterns,
  kind: patterns,
  category: patterns,
  media: patterns,
  etl: patterns,
});
export type MessageFilter = z.infer<typeof messageFilter>;

export interface SeenMessage {
  /** When it was tapped, or when Les read it. */
  at: z.infer<typeof instant>;
  queue: string;
  category: string;
  message: MessageJson;
  mediaId: string | null;
  mediaName: string | null;
  /** The name of the ETL that sent a status message. */
  etl: string | null;
  /** The row as it was inserted, for a message that a tap copied or that could not be read. */
  row?: MessageRow;
  /** Why it could not be read, or does not belong on its queue. */
  problem?: string;
}

export interface MessageBatch {
  items: SeenMessage[];
  /** Messages passed over just before these, because the watcher or its node fell behind. */
  missed: number;
  /** Rows that taps could not copy since the last batch, by queue. */
  dropped: Record<string, number>;
}

export interface WatchAnswer {
  /** Why the feed was not started, or null. */
  error: string | null;
}

export interface WatchServerEvents {
  /** The next batch comes only once `taken` has been called. */
  messages: (batch: MessageBatch, taken: () => void) => void;
  /** The server has ended the feed, and says why. */
  unwatched: (reason: WatchAnswer) => void;
}

export interface WatchClientEvents {
  /** Starts the feed, or replaces its filter. Whatever is sent after the answer will be seen. */
  watch: (filter: MessageFilter, answer: (answer: WatchAnswer) => void) => void;
  unwatch: (answer?: (answer: WatchAnswer) => void) => void;
}

export const LONGEST_RECORDING_SECONDS = 24 * 60 * 60;

const byQueue = z.object({ name: queueName });

export const watchingRoutes = {
  getMessageFormat: route({
    method: 'get',
    path: '/message-format',
    summary: 'How this site writes messages, as options for `createCodec`',
    action: 'status.read',
    scope: 'none',
    role: 'viewer',
    response: z.object({
      fileTypes: z.record(z.string(), z.number()),
      guidOrder: z.enum(['windows', 'rfc']),
    }),
  }),
  listTaps: route({
    method: 'get',
    path: '/taps',
    summary: 'The queues whose rows are copied for watching',
    action: 'tap.read',
    scope: { list: 'items', by: 'queue' },
    role: 'viewer',
    response: page(tap),
  }),
  installTap: route({
    method: 'put',
    path: '/taps/:name',
    summary: 'Copy the rows that are inserted into a queue',
    action: 'tap.install',
    role: 'administrator',
    params: byQueue,
    body: z.strictObject({
      capacity: z.number().int().min(TAP_CAPACITY.least).max(TAP_CAPACITY.most).optional(),
    }),
    response: tap,
  }),
  removeTap: route({
    method: 'delete',
    path: '/taps/:name',
    summary: 'Stop copying the rows of a queue',
    action: 'tap.remove',
    role: 'administrator',
    params: byQueue,
  }),
  record: route({
    method: 'get',
    path: '/recording',
    summary: 'A recording of the coming seconds, streamed as JSON Lines',
    action: 'message.record',
    includes: ['message.watch', 'audit.read'],
    audited: true,
    query: z.object({ seconds: z.coerce.number<number>().min(0).max(LONGEST_RECORDING_SECONDS) }),
    role: 'administrator',
    produces: 'application/x-ndjson',
  }),
};
