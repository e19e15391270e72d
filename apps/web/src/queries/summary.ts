import type { Summary } from '#contract';
import { useAnswer, type Reading } from '../api/read.js';

/** With no `since`, the last 24 hours. */
export function useSummary(since: string | undefined, limit: number): Reading<Summary> {
  const options = { keepPrevious: true, restMs: 3000, refetchInterval: 60_000 };
  return useAnswer('getSummary', { query: { since, limit } }, options);
}
