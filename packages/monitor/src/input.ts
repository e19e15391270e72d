import type { StatusMessage } from '#codec';
import type { Order } from './order.js';

export type CountsSetting = 'auto' | 'total' | 'delta' | 'lifetime' | 'none';

export interface Settings {
  etlTimeoutMs: number;
  /** By ETL name, in lower case. */
  etlTimeoutsMs: Record<string, number>;
  settleMs: number;
  /** How the counts of ETLs not built on the kit are read. */
  counts: CountsSetting;
  /** By ETL name, in lower case. */
  countsByEtl?: Record<string, CountsSetting>;
  /** Another monitor is in charge, so taking a load up again can set nothing off. */
  observing?: boolean;
  /** After this long stalled, a load is finished anyway. Null leaves it to an operator. */
  finishStalledAfterMs: number | null;
}

export interface OrderedStatus {
  message: StatusMessage;
  order: Order;
  /** Set when it stands for many messages. It carries their highest counts, and these are their sums. */
  sums?: [sent: bigint, received: bigint];
}

export type Notice =
  | {
      type: 'books';
      mediaId: string;
      sent?: number;
      deadLetters?: number;
      lost?: number;
      problems?: number;
      rerun?: { queue: string; stage: number };
    }
  | { type: 'load'; mediaId: string; routeId: number }
  | { type: 'reopen'; mediaId: string }
  | { type: 'exit'; etlId: string; pid: number; crashed: boolean }
  | { type: 'released'; mediaId: string; queues: string[] }
  | { type: 'finish'; mediaId: string; by: string }
  | { type: 'pause' | 'resume' | 'stop'; mediaId: string; by: string }
  | { type: 'deleted'; mediaId: string; erasing?: boolean };

/** A process that is built on the kit. */
export interface Worker {
  etlId: string;
  pid: number;
  name: string;
  queue: string;
  stage: number;
  host: string;
}

/** A recorded claim. */
export interface Hold {
  etlId: string;
  pid: number;
  name: string;
  queue: string;
  token: string;
  /** Those for which it holds work. */
  mediaIds: string[];
  subject: string | null;
  fraction: number | null;
}

export interface RegisteredEtl {
  name: string;
  queue: string;
  stage: number;
  mode: 'streaming' | 'linear';
  routeId: number;
  ownLoadsOnly: boolean;
}

export interface QueueFacts {
  name: string;
  waiting: number;
  inFlight: number;
  /** In flight under a recorded claim. */
  claimed: number;
  estimated: boolean;
  /** Set if it could not be read, so that its figures say nothing. */
  unreadable?: { reason: string; since?: string };
  paused: boolean;
  deleted: number;
  /** Work only, with the highest priority among its rows. */
  media: { mediaId: string; waiting: number; inFlight: number; priority: number }[];
}

/** How the bus is set up. */
export interface Site {
  registry: RegisteredEtl[];
  /** The queues that have a route for type 42. */
  completionQueues: string[];
  /** The maintenance queue, and those that get nothing but type 42. */
  workFreeQueues: string[];
  /** Why an ETL of the kit cannot get on, by queue. */
  troubles: { queue: string; name: string; trouble: string }[];
  /** Queues whose ETL is outside its working hours. */
  offHours?: { queue: string; text: string }[];
  /** There is a catalog, so a load ends only after an audit of its files. */
  audits?: boolean;
  /** Messages that wait for their next try. Absent in older recordings. */
  postponed?: { mediaId: string; queue: string; count: number; blocked: boolean; reason: string }[];
}

/** Asks for one snapshot of the bus. The revision tells later whether the answer still applies. */
export interface ProofRequest {
  mediaId: string;
  revision: number;
}

/** What one snapshot, taken after the request was made, showed. */
export interface Proof {
  requests: ProofRequest[];
  at: number;
  work: { mediaId: string; queue: string }[];
  unreadMedia: string[];
  /** With an unread status message that names no media, and so means their current one. */
  unreadEtls: string[];
  /** Queues whose rows Les is not allowed to see, so that finding none proves nothing. */
  hidden?: string[];
  /** Queues that could not be read for another reason. With a `mediaId`, only that load is concerned. */
  unreadable?: { queue: string; reason: string; mediaId?: string }[];
}

/** What a verdict rests on, from the strongest to the weakest. */
export interface Grounds {
  basis: 'receipts' | 'counts' | 'queues' | 'observed';
  text: string;
}

export interface AuditRequest extends ProofRequest {
  routeId: number | null;
  /** False when the load is being finished anyway. */
  mayResend: boolean;
  stoppedBy?: string;
}

export type AuditResult =
  /** `gaps` are in the report. There are no grounds for a media that the catalog does not have. */
  | { gaps: number; grounds: Grounds | null }
  /** It sent work again or changed the books, so the load goes on. */
  | { again: true }
  | { error: string };

export type Audit = ProofRequest & { result: AuditResult };

/** Everything that one step decides from. What is absent has not been looked at again. */
export interface Input {
  /** The database's clock in milliseconds, read before the messages were taken. */
  now: number;
  /** Les was not listening just before this step: it is a new leader, or the database was down. */
  resumed?: boolean;
  /** Every status message and notice written before `now` has been read. */
  caughtUp: boolean;
  messages: OrderedStatus[];
  notices: Notice[];
  /** Those among the processes that this step meets for the first time. */
  workers?: Worker[];
  /** Every claim, read after the messages were taken. */
  holds?: Hold[];
  site?: Site;
  /** Every work queue. The figures may be stale or sampled: they explain, but never prove. */
  survey?: QueueFacts[];
  proof?: Proof;
  audits?: Audit[];
}
