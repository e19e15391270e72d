import type { Tap } from '#contract';
import { useWholeList, type Reading } from '../api/read.js';

export function useTaps(): Reading<Tap[]> {
  return useWholeList('listTaps', {});
}
