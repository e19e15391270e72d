import type { EtlProcess } from './etls.js';
import type { Media } from './media.js';
import type { Queue } from './queues.js';
import type { Guard } from './route.js';
import type { Status } from './status.js';
import type { WatchClientEvents, WatchServerEvents } from './watching.js';

/** Below the base path. A socket signs in with `auth: { token }`, or with the cookie and `auth: { csrfToken }`. */
export const SOCKET_PATH = '/socket.io';

/** What changed since the last delta. One comes at least each second, even in an outage. */
export interface Delta {
  /** Rises by one. A gap means that deltas were dropped, and the receiver must fetch afresh. */
  sequence: number;
  status: Status;
  /** Each changed media and process, whole. */
  media: Media[];
  etls: EtlProcess[];
  /** Every queue, when they have been measured again. */
  queues?: Queue[];
  /**
   * Lists to fetch afresh, named by the first part of their path: `dead-letters`, `dumps`, and so on.
   * `media` and `etls` come when rows were removed, or too many changed to send.
   */
  stale: string[];
}

export interface ServerEvents extends WatchServerEvents {
  delta: (delta: Delta) => void;
}

/** What a client may emit. Each takes an acknowledgement, which gets `{ error }` if it is refused. */
export type ClientEvents = WatchClientEvents;

const watchGuard: Guard = { method: 'get', action: 'message.watch', role: 'viewer', scope: 'each' };

/**
 * The guard of every socket event. One from a client is checked before any listener hears it, and
 * refused if it is not listed here. One from the server is sent only where `maySee` allows it.
 */
export const socketEvents = {
  server: {
    delta: { method: 'get', action: 'status.read', role: 'viewer', scope: 'none' },
    messages: watchGuard,
    unwatched: watchGuard,
  } satisfies Record<keyof ServerEvents, Guard>,
  client: { watch: watchGuard, unwatch: watchGuard } satisfies Record<keyof ClientEvents, Guard>,
};
