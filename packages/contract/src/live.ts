import type { EtlProcess } from './etls.js';
import type { Media } from './media.js';
import type { Queue } from './queues.js';
import type { Status } from './status.js';

/** Below the base path. A socket signs in with `auth: { token }`, or with the page's cookie. */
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

export interface ServerEvents {
  delta: (delta: Delta) => void;
}
