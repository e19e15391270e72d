import type { Socket } from 'socket.io';
import { messageFilter, type WatchAnswer } from '#contract';
import { debugFailure, type Context } from '../../context/index.js';
import { asHttpError, maskFor } from '../../http/index.js';
import { answerEvent } from '../../live/answer-event.js';
import { actorOf, maySee } from '../../live/socket-guard.js';
import { keepsUp } from '../../live/sockets.js';
import { messagesIn } from './seen.js';
import { Subscription } from './subscription.js';
import { Watcher } from './watcher.js';

const POLL_MS = 100;
const RESTING_POLL_MS = 10_000;
const MAX_WATCHERS = 100;

/** A node's watchers. The feed is read and decoded once for them all. */
export class Hub {
  /** Null from a socket's request until its answer. */
  private readonly watchers = new Map<Socket, { watcher: Watcher | null }>();
  private subscription: Promise<Subscription> | null = null;

  constructor(private readonly context: Context) {
    context.io.on('connection', (socket) => {
      const answering = (given: unknown[]) => (error: WatchAnswer['error']) =>
        answerEvent(given, error);
      socket.on('watch', (...given: unknown[]) => {
        const filter = typeof given[0] === 'function' ? {} : (given[0] ?? {});
        void this.add(socket, filter, answering(given));
      });
      socket.on('unwatch', (...given: unknown[]) => {
        this.watchers.delete(socket);
        answering(given)(null);
      });
      socket.on('disconnect', () => this.watchers.delete(socket));
    });
  }

  async run(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      const busy = await this.serve().catch(
        debugFailure(this.context.log, 'Could not read the feed'),
      );
      if (this.watchers.size > 0) this.context.pace.markActive();
      if (!busy) await this.context.pace.pause(POLL_MS, RESTING_POLL_MS, signal);
    }
    await this.unsubscribe();
  }

  private async add(socket: Socket, given: unknown, answer: (error: string | null) => void) {
    const { data: filter, error } = messageFilter.safeParse(given);
    if (error)
      return answer(`${error.issues[0]!.path.join('.') || 'filter'}: ${error.issues[0]!.message}`);
    if (!socket.connected) return;
    if (this.watchers.size >= MAX_WATCHERS && !this.watchers.has(socket))
      return answer(`This node has ${MAX_WATCHERS} watchers already.`);

    const seat: { watcher: Watcher | null } = { watcher: null };
    const seated = () => this.watchers.get(socket) === seat;
    this.watchers.set(socket, seat);
    this.context.pace.markActive();
    const opening = (this.subscription ??= Subscription.open(this.context.bus, {
      recording: false,
    }));
    try {
      await opening;
    } catch (failure) {
      if (this.subscription === opening) this.subscription = null;
      if (seated()) this.watchers.delete(socket);
      return answer(asHttpError(failure).message);
    }
    seat.watcher = new Watcher(filter, {
      maySee: (queue) => maySee(socket, 'messages', [queue]),
      isOpen: () => seated() && keepsUp(socket),
      send: (batch, taken) => {
        // The status queue carries what the ETL of a hidden queue reports.
        const actor = actorOf(socket);
        const mask = actor && maskFor(this.context, actor);
        const items = batch.items.filter(({ etl }) => !mask?.hides({ etl }));
        socket.emit('messages', { ...batch, items }, taken);
      },
    });
    answer(null);
  }

  /** True if there may be more to read. */
  private async serve(): Promise<boolean> {
    for (const socket of this.watchers.keys()) {
      if (maySee(socket, 'messages', 'some')) continue;
      this.watchers.delete(socket);
      socket.emit('unwatched', { error: 'You may no longer watch messages.' });
    }
    if (this.watchers.size === 0) await this.unsubscribe();
    const subscription = await this.subscription;
    if (!subscription) return false;

    const { entries, dropped } = await subscription.read();
    const present = () => [...this.watchers.values()].flatMap(({ watcher }) => watcher ?? []);
    for (const { entry, missed } of entries) {
      const messages = await messagesIn(this.context.bus, entry);
      for (const watcher of present()) watcher.offer(messages, missed.messages);
    }
    for (const watcher of present()) {
      for (const [queue, rows] of dropped) watcher.reportDropped(queue, rows);
      watcher.flush();
    }
    return entries.length > 0;
  }

  private async unsubscribe(): Promise<void> {
    const ending = this.subscription;
    this.subscription = null;
    await ending?.then(
      (subscription) => subscription.close(),
      () => {},
    );
  }
}
