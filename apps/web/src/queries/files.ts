import { useQuery } from '@tanstack/react-query';
import type { FileDetail, FileEvent, MediaFile, SearchHit } from '#contract';
import { call, send, type Input } from '../api/client.js';
import { keyOf, useAnswer, usePagedList, type PagedList, type Reading } from '../api/read.js';

const restMs = 4000;

export function useFiles(id: string, query: Input<'listFiles'>['query']): PagedList<MediaFile> {
  return usePagedList('listFiles', { params: { id }, query }, { restMs });
}

export function useFile(id: string, fileId: string): Reading<FileDetail> {
  return useAnswer('getFile', { params: { id, fileId } }, { restMs });
}

export function useFileEvents(id: string, fileId: string): PagedList<FileEvent> {
  return usePagedList('listFileEvents', { params: { id, fileId } }, { restMs });
}

export function useSearchHits(id: string, q: string): PagedList<SearchHit> {
  return usePagedList('searchMedia', { params: { id }, query: { q } }, { restMs });
}

export function usePhoto(id: string): Blob | null | undefined {
  const params = { id };
  return useQuery({
    queryKey: keyOf('getMediaPhoto', { params }),
    meta: { restMs: 30_000 },
    queryFn: async ({ signal }) => {
      // Most media have no photo, and a browser logs each 404 as an error, so look before asking.
      const query = { origin: 'associated', limit: 1 } as const;
      const { items } = await call('listFiles', { params, query }, { signal });
      return items.length > 0 ? (await send('getMediaPhoto', { params }, { signal })).blob() : null;
    },
  }).data;
}
