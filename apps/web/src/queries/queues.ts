import type {
  EffectiveSettings,
  Queue,
  QueuedMessage,
  QueuedMessageDetail,
  QueueHistory,
  QueueRange,
  SettingsRule,
} from '#contract';
import type { Input } from '../api/client.js';
import {
  useAnswer,
  usePagedList,
  useWholeList,
  type PagedList,
  type Reading,
} from '../api/read.js';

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

export type MessageFilter = Omit<NonNullable<Input<'listMessages'>['query']>, 'limit' | 'cursor'>;

/** A search, or the order of a long queue with no index, costs too much to repeat unasked. */
const FOLLOWED_UP_TO = 10_000;

export function useQueuedMessages(
  { name: queue, waiting, inFlight }: Queue,
  query: MessageFilter,
  still: boolean,
): PagedList<QueuedMessage> {
  const followed = !still && !query.selector && waiting + inFlight <= FOLLOWED_UP_TO;
  return usePagedList(
    'listMessages',
    { params: { queue }, query },
    { snapshot: true, keepPrevious: false, refetchInterval: followed && 3000 },
  );
}

export function useQueuedMessage(queue: string, id: string): Reading<QueuedMessageDetail> {
  return useAnswer('getMessage', { params: { queue, id } }, { snapshot: true });
}

export function useSettingsRules(): Reading<SettingsRule[]> {
  return useWholeList('listQueueSettings', {});
}

export function useSettingsInForce(queue: string): Reading<EffectiveSettings> {
  return useAnswer('getQueueSettings', { params: { queue } }, { refetchInterval: 5000 });
}
