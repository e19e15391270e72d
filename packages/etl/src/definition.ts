import type { Readable } from 'node:stream';
import type { Bus, Sql } from '#bus';
import type { FileMessage, Message } from '#codec';
import type { AddedFile, ChildFile } from './child-file.js';

/** Something about a file that belongs in the load report. */
export interface Finding {
  reason: string;
  /** Both default to the file that the job is about. */
  fileId?: string;
  path?: string;
}

/**
 * What a write sends in its turn. Sending from inside the transaction lets it depend on what the
 * database did, such as which rows were new.
 */
export type Outputs = Pick<Job, 'send' | 'problem' | 'note'>;

/**
 * Saves what many jobs gathered, in one go. It runs inside the transaction that acknowledges them,
 * so it must be quick, and must touch nothing but the database.
 */
export type Writer<Item> = (sql: Sql, entries: { item: Item; job: Outputs }[]) => Promise<void>;

/**
 * One message in hand. Nothing that a handler sends, writes or reports takes effect until the
 * handler returns or makes a checkpoint; then it all does, once, in one transaction. Using the job
 * after the handler has returned has no effect, and is a problem in the load report.
 */
export interface Job<M extends Message = Message> {
  readonly message: M;
  /** The id of the queue row, which is the same on every try. */
  readonly id: string;
  /** 1 on the first try. */
  readonly attempt: number;
  /** What the last checkpoint of an earlier try saved, if there was one. */
  readonly resumeFrom: unknown;
  /** Aborted when the message is no longer this process's: it was timed out, or told to stop. */
  readonly signal: AbortSignal;
  /** For reading. Changes belong in `write`, where they happen exactly once. */
  readonly sql: Sql;
  readonly bus: Bus;

  /** The file's contents, from the message or its depot. `end` is exclusive. Reading is progress. */
  contents(range?: { start?: number; end?: number }): Readable;

  /**
   * Sends a message by its routes or, given a queue, to that queue alone. It takes the job's route
   * and priority unless it has its own.
   */
  send(message: Message, queue?: string): void;
  /**
   * Stores a file that was found in the job's own, and sends it to Identify. It gives null once a limit
   * of depth or size is passed, which is reported as a problem. If it fails, so does the job.
   */
  addFile(file: ChildFile): Promise<AddedFile | null>;
  write(change: (sql: Sql, job: Outputs) => Promise<unknown>): void;
  /** Like `write`, but all the items for one writer are saved together, across a whole batch. */
  gather<Item>(writer: Writer<Item>, item: Item): void;
  /** Something could not be read, or only in part: the load will end with errors. */
  problem(finding: Finding): void;
  /** Something was passed over for a good reason. It is listed in the report, and is no error. */
  note(finding: Finding): void;

  /**
   * Commits everything so far and keeps the message. A later try starts again from the top, with
   * `resumeFrom` set to `state`, and must not send again what was committed.
   */
  checkpoint(state?: unknown): Promise<void>;
  /**
   * Shows that the handler is getting on; one that stays silent for the timeout is taken as hung.
   * `fraction` (0 to 1) is how far this message has come, and feeds the estimate of time left.
   */
  progress(update?: { subject?: string; fraction?: number }): void;
  /** Declares a wait, during which the process counts as alive. */
  waitFor<T>(work: Promise<T>): Promise<T>;
}

export interface EtlDefinition<M extends Message = FileMessage> {
  name: string;
  queue: string;
  /** 1 to 255. */
  stage: number;
  /** The file types to route to its queue. */
  fileTypes?: number[];
  /**
   * A streaming ETL, the default, takes messages as they are routed. A linear one gets one start
   * message for each media, once all earlier stages are quiet.
   */
  mode?: 'streaming' | 'linear';
  /** For a linear ETL: skip media whose load was started by someone other than Les. */
  ownLoadsOnly?: boolean;
  /**
   * The kinds of message that it takes: by default `file`, or `stage-start` when it is linear.
   * Any other becomes a dead letter.
   */
  kinds?: readonly M['kind'][];
  /** The load configuration that its routes belong to. The default is the bus's. */
  routeId?: number;
  /**
   * The types of container whose contents it brings out, or else reports as a problem. A container
   * that no such ETL has finished is a problem of its load.
   */
  opens?: number[];
  /** The most messages to claim at once. The kit takes fewer while they are slow. Default 4,000. */
  batchSize?: number;

  /** Runs once, before the first message. */
  setUp?(bus: Bus): Promise<void>;
  /**
   * Runs before the first job of each batch: the place to look up, in one query, what its jobs will
   * need. The batch may end before it has reached every one of these messages.
   */
  beforeBatch?(messages: M[], sql: Sql): Promise<void>;
  /** A throw undoes the job, which is tried again after a wait; the third makes it a dead letter. */
  handle(job: Job<M>): Promise<void> | void;
  /** Runs before each commit: the place to flush files that the committed rows will point to. */
  beforeCommit?(): Promise<void>;
  /** Runs once, after the last message. */
  tearDown?(): Promise<void>;
}

/** Gives a definition its types. */
export function defineEtl<M extends Message = FileMessage>(
  definition: EtlDefinition<M>,
): EtlDefinition<M> {
  return definition;
}
