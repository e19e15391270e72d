import type { Message } from '#codec';

/** Copies what is sent to one queue into another. */
export interface Bridge {
  name: string;
  source: string;
  target: string;
  /** The name of the second bus that holds the target, or null for this one. */
  bus: string | null;
  selector: string | null;
}

/** Copies for a second bus wait in a queue here, where they hold their load like any other work. */
export function copyQueueOf({ name, target, bus }: Bridge): string {
  return bus === null ? target : `bridge ${name}`;
}

/** These give orders to this bus's own processes, which must get each one once. */
const ORDERS: string[] = ['status', 'maintenance', 'load', 'stage-start'];

export function isBridgeable({ kind }: Message): boolean {
  return !ORDERS.includes(kind);
}
