import type { Dump } from '#contract';
import { useAnswer, usePagedList, type PagedList, type Reading } from '../api/read.js';

export function useDumps(): PagedList<Dump> {
  return usePagedList('listDumps', {});
}

export function useDumpContents(id: string): Reading<unknown> {
  return useAnswer('downloadDump', { params: { id } }, { snapshot: true });
}
