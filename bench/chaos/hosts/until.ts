import { until as within } from '../seeded/stack.js';

/** Six hosts share the machine's cores, perhaps with other work, and a slow one is not a dead one. */
const PATIENCE_MS = 180_000;

export const until = <T>(what: string, ask: () => Promise<T>): Promise<NonNullable<T>> =>
  within(what, ask, PATIENCE_MS);
