import type { EtlProcess, RegisteredEtl } from '#contract';
import { useWholeList, type Reading } from '../api/read.js';

export function useProcesses(): Reading<EtlProcess[]> {
  return useWholeList('listEtls', {});
}

export function useRegistry(): Reading<RegisteredEtl[]> {
  return useWholeList('listRegistry', {}, { refetchInterval: 15_000 });
}
