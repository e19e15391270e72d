import type { EtlProcess, EtlProcesses, RegisteredEtl } from '#contract';
import { useAnswer, useWholeList, type Reading } from '../api/read.js';

export function useProcesses(): Reading<EtlProcess[]> {
  return useWholeList('listEtls', {});
}

export function useProcessesOf(
  { name, queue }: EtlProcesses,
  module: string,
): Reading<EtlProcesses> {
  return useAnswer(
    'getProcesses',
    { params: { name }, query: { queue, module } },
    { enabled: module !== '', keepPrevious: true, snapshot: true },
  );
}

export function useRegistry(): Reading<RegisteredEtl[]> {
  return useWholeList('listRegistry', {}, { refetchInterval: 15_000 });
}
