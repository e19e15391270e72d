import type { Queue, QueueHistory, QueueRange } from '#contract';
import { useAnswer, useWholeList, type Reading } from '../api/read.js';

const REFETCH_MS: Record<QueueRange, number> = {
  '1m': 2000,
  '15m': 5000,
  '1h': 15_000,
  '24h': 60_000,
  '7d': 300_000,
};

export function useQueues(): Reading<Queue[]> {
  return useWholeList('listQueues', {});
}

export function useQueueHistory(range: QueueRange, queue?: string): Reading<QueueHistory> {
  return useAnswer(
    'getQueueHistory',
    { query: { range, queue } },
    { refetchInterval: REFETCH_MS[range], keepPrevious: true },
  );
}
