import type {
  Coverage,
  Investigation,
  LoadReport,
  Media,
  MediaDetail,
  MediaSample,
  Omission,
  OmissionCause,
  Page,
  TimelineEntry,
} from '#contract';
import type { Input } from '../api/client.js';
import {
  useAnswer,
  usePagedList,
  useWholeList,
  type PagedList,
  type Reading,
} from '../api/read.js';

export type MediaFilter = NonNullable<Input<'listMedia'>['query']>;

export function useMediaList(filter: MediaFilter): PagedList<Media> {
  return usePagedList('listMedia', { query: { limit: 200, ...filter } });
}

/** The first few media that match. */
export function useSomeMedia(filter: MediaFilter & { limit: number }): Reading<Page<Media>> {
  return useAnswer('listMedia', { query: filter }, { keepPrevious: true });
}

export function useUnfinishedMedia(): Reading<Media[]> {
  return useWholeList('listMedia', { query: { state: 'unfinished' } });
}

export function useMedia(id: string): Reading<MediaDetail> {
  return useAnswer('getMedia', { params: { id } });
}

export function useMediaHistory(id: string): Reading<Page<MediaSample>> {
  return useAnswer('getMediaHistory', { params: { id } });
}

export function useTimeline(id: string): PagedList<TimelineEntry> {
  return usePagedList('listTimeline', { params: { id } });
}

export function useCoverage(id: string): Reading<Page<Coverage>> {
  return useAnswer('getCoverage', { params: { id } }, { restMs: 3000 });
}

export function useOmissions(
  id: string,
  query: Input<'listOmissions'>['query'],
): PagedList<Omission> {
  return usePagedList('listOmissions', { params: { id }, query }, { restMs: 3000 });
}

export function useOmissionCauses(id: string): Reading<Page<OmissionCause>> {
  return useAnswer('listOmissionCauses', { params: { id } }, { restMs: 3000 });
}

/** A report is of one moment: no delta changes it while it is being read or printed. */
export function useReport(id: string): Reading<LoadReport> {
  return useAnswer('getReport', { params: { id } }, { snapshot: true });
}

export function useInvestigations(): Reading<Investigation[]> {
  return useWholeList('listInvestigations', {});
}
