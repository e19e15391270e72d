import type { Folder } from '#contract';
import { useAnswer, type Reading } from '../api/read.js';

export function useFolder(path: string | undefined): Reading<Folder> {
  return useAnswer('browseFolder', { query: { path } }, { keepPrevious: true, snapshot: true });
}
