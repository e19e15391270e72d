import { createStore, useStore } from './store.js';

/** The database's clock minus `performance.now()`. The browser's own date is never read. */
let offset: number | undefined;
const tick = createStore(0);

export function serverNow(): number {
  return performance.now() + (offset ?? 0);
}

export function syncClock(now: string): void {
  const measured = Date.parse(now) - performance.now();
  // A reading is late by its time in transit. Following each one would make countdowns stutter.
  if (offset !== undefined && measured < offset && offset - measured < 1500) return;
  const jumped = offset === undefined || Math.abs(measured - offset) > 1000;
  offset = measured;
  if (jumped) tick.set(serverNow());
}

setInterval(() => tick.set(serverNow()), 1000);

/** The database's time in milliseconds, renewed each second. */
export function useNow(): number {
  useStore(tick);
  return serverNow();
}
