import type { Client } from './connect/client.js';
import type { Pool } from './pool.js';

export const CHANNEL = 'les_queue';
const ANSWER_WITHIN_MS = 5000;
const RETRY_MS = 2000;

export type WakeListener = (queue: string) => void;

/**
 * Keeps a pool's oldest connection on LISTEN while anyone wants to hear. The listeners' own polls keep
 * that connection open, and find out when it has died. Behind a pooler it does nothing: a LISTEN would
 * stay on a shared connection, and the pooler would log each notification as a fault.
 */
export class Notifications {
  private readonly listeners = new Set<WakeListener>();
  private listening: Client | null = null;
  private notBefore = 0;

  constructor(private readonly pool: Pool) {}

  listen(listener: WakeListener): () => void {
    this.listeners.add(listener);
    this.update();
    return () => void this.listeners.delete(listener);
  }

  /** Sends LISTEN or UNLISTEN, if one is due and the connection is free. */
  update(): void {
    const wanted = this.listeners.size > 0;
    const client = this.pool.takeOldest(
      (oldest) =>
        !oldest.pooled &&
        wanted !== (oldest === this.listening) &&
        performance.now() >= this.notBefore,
    );
    if (client) void this.change(client, wanted);
  }

  private async change(client: Client, wanted: boolean): Promise<void> {
    client.removeAllListeners('notification').on('notification', ({ channel, payload = '' }) => {
      if (channel === CHANNEL) for (const listener of this.listeners) listener(payload);
    });
    const timer = setTimeout(() => void client.end().catch(() => {}), ANSWER_WITHIN_MS);
    const failed = await client.query(`${wanted ? 'LISTEN' : 'UNLISTEN'} ${CHANNEL}`).then(
      () => false,
      () => true,
    );
    clearTimeout(timer);
    this.listening = wanted && !failed ? client : null;
    if (failed) this.notBefore = performance.now() + RETRY_MS;
    this.pool.release(client, failed);
  }
}
