import { WakeSignal } from '#base';
import type { Bus } from '../db/bus.js';
import { listenForWork } from '../db/wake.js';

/** Other senders do not notify, so a waiter also looks again after this long. */
const POLL_MS = 500;

/** Wakes everyone in this process who waits on one queue, through one connection. */
export class QueueListener {
  private readonly sent = new WakeSignal();

  constructor(bus: Bus, queue: string, until: AbortSignal) {
    void listenForWork(bus.db, queue, () => this.sent.wake(), until);
  }

  /** As `WakeSignal.listen`, but no sleep outlasts the poll. */
  listen(): (signal: AbortSignal, atMostMs?: number) => Promise<void> {
    const sleep = this.sent.listen();
    return (signal, atMostMs = POLL_MS) => sleep(Math.min(atMostMs, POLL_MS), signal);
  }
}
