import type { QueueRow } from '#codec';
import { decode } from '../admin/scan.js';
import type { Bus } from '../db/bus.js';
import { describeError, isOutage, isMissingTable } from '../db/errors.js';
import { looksLikeHex, withSoundContents } from '../queue/inline-contents.js';
import { Consumer } from './consumer.js';
import { deliveryOf } from './delivery.js';
import { QueueListener } from './queue-listener.js';
import type { Delivery } from './types.js';

/** Receives from one queue. Each message in hand has a consumer to itself, and so its own timeout. */
export class Receiver {
  private readonly all: Consumer[] = [];
  private readonly free: Consumer[] = [];
  /** Those that may hold a claim which nobody is working on. */
  private readonly doubtful = new Set<Consumer>();
  private readonly listener: QueueListener;

  constructor(
    private readonly bus: Bus,
    private readonly queue: string,
    private readonly name: string,
    closed: AbortSignal,
  ) {
    this.listener = new QueueListener(bus, queue, closed);
  }

  /** Outwaits an outage, but throws it at the deadline: null would claim that the queue is empty. */
  async receive(deadline: number, signal: AbortSignal): Promise<Delivery | null> {
    const consumer = this.free.pop() ?? this.add();
    let delivery: Delivery | null = null;
    try {
      while (!signal.aborted) {
        const wait = this.listener.listen();
        try {
          delivery = await this.take(consumer);
          if (delivery || performance.now() >= deadline) break;
        } catch (error) {
          this.doubtful.add(consumer);
          const passing = isOutage(error) || isMissingTable(error);
          if (!passing || performance.now() >= deadline) throw error;
        }
        await wait(signal, deadline - performance.now());
      }
      return delivery;
    } finally {
      if (!delivery) this.free.push(consumer);
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.all.map((consumer) => consumer.close()));
  }

  private add(): Consumer {
    const consumer = new Consumer(this.bus, this.queue, this.name);
    this.all.push(consumer);
    return consumer;
  }

  private async take(consumer: Consumer): Promise<Delivery | null> {
    if (this.doubtful.has(consumer)) await consumer.recover();
    this.doubtful.delete(consumer);
    for (let held; (held = await consumer.take(1));) {
      const { message, fault } = this.read(held.rows[0]!);
      if (fault === null)
        return deliveryOf(this.bus, consumer, held, message, (clean) =>
          this.takeBack(consumer, clean),
        );
      await consumer.reject(held, fault);
    }
    await consumer.rest();
    return null;
  }

  /** Programs may send any bytes inline, so only those that may have been misread are checked. */
  private read(row: QueueRow): ReturnType<typeof decode> {
    const reading = decode(this.bus, this.queue, row);
    if (!looksLikeHex(row['File Contents'] ?? '')) return reading;
    try {
      return { ...reading, message: withSoundContents(reading.message, row) };
    } catch (error) {
      return { ...reading, fault: describeError(error) };
    }
  }

  private async takeBack(consumer: Consumer, clean: boolean): Promise<void> {
    await (clean ? consumer.rest() : consumer.recover()).catch(() => this.doubtful.add(consumer));
    this.free.push(consumer);
  }
}
