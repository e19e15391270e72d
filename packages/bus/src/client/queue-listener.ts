import { WakeSignal } from '#base';
import type { Bus } from '../db/bus.js';

/** Other senders do not notify, so a waiter also looks again after this long. */
const POLL_MS = 500;

/** Wakes everyone in this process who waits on one queue. */
export class QueueListener {
  private readonly sent = new WakeSignal();

  constructor(bus: Bus, queue: string, until: AbortSignal) {
    if (until.aborted) return;
    const unlisten = bus.db.listen((name) => name === queue && this.sent.wake());
    until.addEventListener('abort', unlisten, { once: true });
  }

  /** As `WakeSignal.listen`, but no sleep outlasts the poll. */
  listen(): (signal: AbortSignal, atMostMs?: number) => Promise<void> {
    const sleep = this.sent.listen();
    return (signal, atMostMs = POLL_MS) => sleep(Math.min(atMostMs, POLL_MS), signal);
  }
}
