import type { Progress } from './queue-control.js';

/** Asks until there is no `next`, and returns how many in all. */
export async function toTheEnd(step: (cursor?: string) => Promise<Progress>): Promise<number> {
  let total = 0;
  let cursor: string | undefined;
  do {
    const { count, next } = await step(cursor);
    total += count;
    cursor = next ?? undefined;
  } while (cursor);
  return total;
}
