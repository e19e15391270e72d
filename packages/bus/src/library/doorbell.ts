import type { Bus } from '../bus.js';
import { listenForWork } from '../wake.js';

/** Other senders do not notify, so a waiter also looks again after this long. */
const POLL_MS = 500;

/** Wakes everyone in this process who waits on one queue, through one connection. */
export class Doorbell {
  private rings = 0;
  private readonly waiters = new Set<() => void>();

  constructor(bus: Bus, queue: string, until: AbortSignal) {
    const ring = (): void => {
      this.rings++;
      this.waiters.forEach((wake) => wake());
    };
    void listenForWork(bus.db, queue, ring, until);
  }

  /** Call it before looking, and what it returns if nothing was found: no ring falls in between. */
  listen(): (signal: AbortSignal, atMostMs?: number) => Promise<void> {
    const ringsBefore = this.rings;
    return (signal, atMostMs = POLL_MS) =>
      new Promise((resolve) => {
        if (this.rings !== ringsBefore || signal.aborted) return resolve();
        const wake = (): void => {
          clearTimeout(timer);
          signal.removeEventListener('abort', wake);
          this.waiters.delete(wake);
          resolve();
        };
        const timer = setTimeout(wake, Math.min(atMostMs, POLL_MS));
        signal.addEventListener('abort', wake);
        this.waiters.add(wake);
      });
  }
}
