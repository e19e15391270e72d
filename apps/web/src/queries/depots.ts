import type { DepotFolder, Page } from '#contract';
import { useAnswer, type Reading } from '../api/read.js';

export function useDepotFolders(): Reading<Page<DepotFolder>> {
  return useAnswer('listDepotFolders', {});
}
