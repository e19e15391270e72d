import type { DeadLetter, DeadLetterCause, DeadLetterDetail, Page } from '#contract';
import { useAnswer, usePagedList, type PagedList, type Reading } from '../api/read.js';

export interface DeadLetterFilter {
  queue?: string;
  cause?: string;
  mediaId?: string;
}

export function useDeadLetters(filter: DeadLetterFilter): PagedList<DeadLetter> {
  return usePagedList('listDeadLetters', { query: filter });
}

export function useDeadLetterCauses(): Reading<Page<DeadLetterCause>> {
  return useAnswer('listDeadLetterCauses', {});
}

export function useDeadLetter(id: string): Reading<DeadLetterDetail> {
  return useAnswer('getDeadLetter', { params: { id } }, { snapshot: true });
}
