import { setMaxListeners } from 'node:events';
import type { Message } from '#codec';
import { type Bus } from '../db/bus.js';
import type { Sql } from '../db/database.js';
import { isOutage } from '../db/errors.js';
import { openBus } from '../db/open-bus.js';
import { checkQueueName, QueueError } from '../db/queue-tables.js';
import { checkDeclaration } from '../ledger/registry.js';
import { whenThereIsRoom } from '../policy/wait-for-room.js';
import { send, type Delivered } from '../queue/send.js';
import { QueueListener } from './queue-listener.js';
import { Receiver } from './receiver.js';
import { expectReply, forgetRequest, readReply, REPLIES } from './replies.js';
import type {
  BusConnection,
  ConnectOptions,
  Delivery,
  RequestOptions,
  SendOptions,
  SentCopy,
  WaitOptions,
} from './types.js';

/** No reply came in time. The request stays in its queue, and may yet be done. */
export class NoReplyError extends Error {}

function deadlineAfter(timeoutMs = Infinity): number {
  if (typeof timeoutMs !== 'number' || !(timeoutMs >= 0))
    throw new RangeError(`timeoutMs must be a number from 0 up, not ${String(timeoutMs)}`);
  return performance.now() + timeoutMs;
}

class Connection implements BusConnection {
  private readonly closing = new AbortController();
  private readonly receivers = new Map<string, Receiver>();
  private readonly calls = new Map<Promise<unknown>, AbortController>();
  private replies?: QueueListener;
  private closed?: Promise<void>;

  constructor(
    private readonly bus: Bus,
    private readonly name?: string,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  async send(
    messages: Message | readonly Message[],
    options: SendOptions = {},
  ): Promise<SentCopy[]> {
    deadlineAfter(options.timeoutMs);
    const copies = await this.call(options.signal, (signal) =>
      whenThereIsRoom(
        () => this.bus.db.transaction((sql) => this.put(sql, [messages].flat(), options.queue)),
        { timeoutMs: options.timeoutMs, signal },
      ),
    );
    return copies.map(({ id, queue }) => ({ id, queue }));
  }

  async receive(queue: string, options: WaitOptions = {}): Promise<Delivery | null> {
    const deadline = deadlineAfter(options.timeoutMs);
    if (this.closed) return null;
    const receiver = this.receiverOf(queue);
    return this.call(options.signal, async (signal) => {
      const delivery = await receiver.receive(deadline, signal);
      if (!signal.aborted) return delivery;
      await delivery?.release();
      options.signal?.throwIfAborted();
      return null;
    });
  }

  async request(message: Message, options: RequestOptions): Promise<Message> {
    const { queue, timeoutMs = 30_000 } = options;
    const { db, codec } = this.bus;
    const deadline = deadlineAfter(timeoutMs);
    checkQueueName(queue);
    const ask = async (sql: Sql): Promise<string> => {
      const { id } = (await this.put(sql, [message], queue))[0]!;
      await expectReply(sql, id, Math.min(timeoutMs, 2 ** 40));
      return id;
    };
    return this.call(options.signal, async (signal) => {
      const listener = (this.replies ??= new QueueListener(this.bus, REPLIES, this.closing.signal));
      const id = await whenThereIsRoom(() => db.transaction(ask), { timeoutMs, signal });
      try {
        for (;;) {
          const wait = listener.listen();
          const row = await readReply(db, id).catch((error: unknown) => {
            if (!isOutage(error)) throw error;
          });
          if (row) return codec.decodeRow(row);
          if (performance.now() >= deadline)
            throw new NoReplyError(
              `No reply came from the queue “${queue}” within ${timeoutMs} ms`,
            );
          await wait(signal, deadline - performance.now());
          signal.throwIfAborted();
        }
      } finally {
        await forgetRequest(db, id).catch(() => {});
      }
    });
  }

  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    this.closing.abort(new Error('The connection to the bus is closed'));
    for (const call of this.calls.values()) call.abort(this.closing.signal.reason);
    await Promise.allSettled(this.calls.keys());
    await Promise.all([...this.receivers.values()].map((receiver) => receiver.close()));
    await this.bus.close();
  }

  /** Runs work under a signal that either its caller or closing aborts. Closing waits for it. */
  private async call<T>(
    given: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    this.closing.signal.throwIfAborted();
    given?.throwIfAborted();
    const either = new AbortController();
    const abort = (): void => either.abort(given?.reason);
    given?.addEventListener('abort', abort);
    const result = work(either.signal);
    this.calls.set(result, either);
    return result.finally(() => {
      this.calls.delete(result);
      given?.removeEventListener('abort', abort);
    });
  }

  /** A message that no route takes would vanish without a word, so it is an error. */
  private async put(sql: Sql, messages: Message[], queue?: string): Promise<Delivered[]> {
    const copies = await send(
      this.bus,
      sql,
      messages.map((message) => ({ message, queue })),
    );
    const arrived = new Set(copies.map(({ message }) => message));
    const stranded = messages.find((message) => !arrived.has(message));
    if (!stranded) return copies;
    throw new QueueError(
      `No route takes this ${stranded.kind} message, so nothing was sent. Name a queue`,
    );
  }

  private receiverOf(queue: string): Receiver {
    checkQueueName(queue);
    if (queue === this.bus.statusQueue)
      throw new QueueError('Only Les may take from the status queue');
    const name = this.name ?? `${queue} receiver`;
    const receiver =
      this.receivers.get(queue) ?? new Receiver(this.bus, queue, name, this.closing.signal);
    this.receivers.set(queue, receiver);
    return receiver;
  }
}

/** Joins a bus, and creates its tables if they are missing. */
export async function connect(options: ConnectOptions): Promise<BusConnection> {
  const { databaseUrl, name, schema, statusQueue, maintenanceQueue, codec } = options;
  if (typeof databaseUrl !== 'string' || databaseUrl === '')
    throw new TypeError('connect needs a databaseUrl');
  if (name !== undefined) checkDeclaration({ name, queue: 'any', stage: 1 });
  const bus = openBus({ databaseUrl, name, schema, statusQueue, maintenanceQueue, codec });
  await bus.prepare().catch(async (error: unknown) => {
    await bus.close();
    throw error;
  });
  return new Connection(bus, name);
}
