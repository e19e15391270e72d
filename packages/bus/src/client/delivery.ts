import type { Message } from '#codec';
import type { Bus } from '../db/bus.js';
import type { Claim } from '../queue/claim.js';
import type { Consumer } from './consumer.js';
import { saveReply } from './replies.js';
import type { Delivery } from './types.js';

/** `onEnd` hears whether the claim ended as asked, or may still exist. */
export function deliveryOf(
  bus: Bus,
  consumer: Consumer,
  held: Claim,
  message: Message,
  onEnd: (clean: boolean) => Promise<void>,
): Delivery {
  const id = held.rows[0]!.QueueItemID;
  let ended = false;

  function demandHeld(): void {
    if (ended) throw new Error('This delivery has already been acknowledged, released or failed');
  }

  async function end(settle: () => Promise<void>): Promise<void> {
    demandHeld();
    ended = true;
    try {
      await settle();
    } catch (error) {
      await onEnd(false);
      throw error;
    }
    await onEnd(true);
  }

  return {
    id,
    queue: held.queue,
    message,
    attempt: (held.earlier?.failures ?? 0) + 1,
    acknowledge: () => end(() => consumer.finish(held)),
    async reply(answer) {
      const row = bus.codec.encodeRow(answer);
      await end(() => consumer.finish(held, (sql) => saveReply(sql, id, row)));
    },
    release: () => end(() => consumer.giveBack(held)),
    fail: (reason) => end(() => consumer.giveBack(held, String(reason))),
    async keepAlive() {
      demandHeld();
      await consumer.keepAlive(held);
    },
  };
}
