import type { DestructiveChoice, MaintenancePreview, MaintenanceRun } from '#contract';
import { useAnswer, usePagedList, type PagedList, type Reading } from '../api/read.js';

export function useRuns(): PagedList<MaintenanceRun> {
  return usePagedList('listMaintenanceRuns', {});
}

export function usePreview(task: DestructiveChoice, mediaId?: string): Reading<MaintenancePreview> {
  return useAnswer(
    'previewMaintenance',
    { params: { task }, query: { mediaId } },
    { snapshot: true },
  );
}
