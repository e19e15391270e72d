import type { Alert, Delivery, Page, Silence, Webhook } from '#contract';
import {
  useAnswer,
  usePagedList,
  useWholeList,
  type PagedList,
  type Reading,
} from '../api/read.js';

export function useOpenAlerts(): Reading<Alert[]> {
  return useWholeList('listAlerts', { query: { state: 'open' } });
}

export function usePastAlerts(): PagedList<Alert> {
  return usePagedList('listAlerts', { query: { state: 'cleared' } });
}

/** Open or not, and `load-finished` too. */
export function useNewestAlerts(): Reading<Page<Alert>> {
  return useAnswer('listAlerts', { query: { limit: 50 } });
}

export function useSilences(): Reading<Page<Silence>> {
  return useAnswer('listSilences', {});
}

export function useWebhooks(): Reading<Page<Webhook>> {
  return useAnswer('listWebhooks', {});
}

export function useDeliveries(name: string): Reading<Page<Delivery>> {
  return useAnswer('listDeliveries', { params: { name }, query: { limit: 20 } });
}
