import {
  passes,
  passesQueue,
  type MessageBatch,
  type MessageFilter,
  type SeenMessage,
} from '#contract';

const BUFFER_BYTES = 16 * 2 ** 20;
const BATCH_BYTES = 2 ** 19;

/** Near enough for a bound. The two long columns are sent twice, in the row and in the message. */
function sizeOf({ row }: SeenMessage): number {
  return 600 + (row ? 2 * (row.DepotFilename.length + (row['File Contents']?.length ?? 0)) : 0);
}

export interface Outlet {
  maySee(queue: string): boolean;
  /** False while the link itself is clogged. */
  isOpen(): boolean;
  send(batch: MessageBatch, taken: () => void): void;
}

/** Holds what one client has yet to take. When that is too much, the oldest go, and are counted. */
export class Watcher {
  private waiting: SeenMessage[] = [];
  private bytes = 0;
  private missed = 0;
  private dropped = new Map<string, number>();
  private sending = false;

  constructor(
    private readonly filter: MessageFilter,
    private readonly outlet: Outlet,
  ) {}

  offer(messages: SeenMessage[], missed: number): void {
    this.missed += missed;
    for (const seen of this.visible(messages)) {
      if (!passes(this.filter, seen)) continue;
      this.waiting.push(seen);
      this.bytes += sizeOf(seen);
    }
    this.flush();
    if (this.bytes > BUFFER_BYTES) this.missed += this.takeOldest(this.bytes - BUFFER_BYTES).length;
  }

  reportDropped(queue: string, rows: number): void {
    if (this.outlet.maySee(queue) && passesQueue(this.filter, queue))
      this.dropped.set(queue, (this.dropped.get(queue) ?? 0) + rows);
  }

  flush(): void {
    if (this.sending || this.waiting.length + this.missed + this.dropped.size === 0) return;
    if (!this.outlet.isOpen()) return;
    // Rules may have changed while these waited.
    const items = this.visible(this.takeOldest(BATCH_BYTES));
    const batch = { items, missed: this.missed, dropped: Object.fromEntries(this.dropped) };
    this.missed = 0;
    this.dropped.clear();
    this.sending = true;
    this.outlet.send(batch, () => {
      this.sending = false;
      this.flush();
    });
  }

  private visible(messages: SeenMessage[]): SeenMessage[] {
    const queues = new Set(messages.map(({ queue }) => queue));
    const allowed = new Set([...queues].filter((queue) => this.outlet.maySee(queue)));
    return messages.filter(({ queue }) => allowed.has(queue));
  }

  private takeOldest(bytes: number): SeenMessage[] {
    let [count, taken] = [0, 0];
    while (taken < bytes && count < this.waiting.length) taken += sizeOf(this.waiting[count++]!);
    this.bytes -= taken;
    return this.waiting.splice(0, count);
  }
}
