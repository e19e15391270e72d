import type { Codec, Message } from '#codec';

export interface ConnectOptions {
  /** It may name several hosts, among which the primary is followed. */
  databaseUrl: string;
  /** What Les calls this program among the ETLs. The default is made of the queue's name. */
  name?: string;
  /** These four must agree with the settings of Les. */
  schema?: string;
  statusQueue?: string;
  maintenanceQueue?: string;
  codec?: Codec;
}

export interface WaitOptions {
  /** 0 does not wait at all. The default is to wait for as long as it takes. */
  timeoutMs?: number;
  /** Ends the wait by throwing the signal's reason. */
  signal?: AbortSignal;
}

export interface SendOptions extends WaitOptions {
  /** Sends to this queue, which is created if it is missing, instead of by the routes. */
  queue?: string;
}

export interface RequestOptions {
  queue: string;
  /** For room and the reply together. The default is 30 seconds. */
  timeoutMs?: number;
  signal?: AbortSignal;
}

/** One copy of a message on the bus. */
export interface SentCopy {
  id: string;
  queue: string;
}

/**
 * A message that this process holds, until one of `acknowledge`, `reply`, `release` and `fail` ends that.
 * If it is held in silence for Les's ETL timeout it goes back, and each throws a ClaimLostError.
 */
export interface Delivery {
  readonly id: string;
  readonly queue: string;
  readonly message: Message;
  /** 1 the first time. */
  readonly attempt: number;
  /** The message is done: it leaves the queue, and counts as Received. */
  acknowledge(): Promise<void>;
  /** Acknowledges, and answers the `request` that sent the message if that is still waiting. */
  reply(message: Message): Promise<void>;
  /** Puts it back, with no mark against it. */
  release(): Promise<void>;
  /** Puts it back as a failed try. After the queue's last try it becomes a dead letter. */
  fail(reason: string): Promise<void>;
  /** Starts the timeout afresh. */
  keepAlive(): Promise<void>;
}

export interface BusConnection {
  /** Sends all of the messages or none, waiting while a queue is full. Throws a QueueFullError if it may not, or no longer. */
  send(messages: Message | readonly Message[], options?: SendOptions): Promise<SentCopy[]>;
  /** The next message, or null at the timeout or once the connection is closed. */
  receive(queue: string, options?: WaitOptions): Promise<Delivery | null>;
  /** Sends a message and waits for its reply. Throws a NoReplyError at the timeout. */
  request(message: Message, options: RequestOptions): Promise<Message>;
  /** Ends every wait, and puts back what is held. */
  close(): Promise<void>;
}
