import type { EtlProcess, EtlProcesses, HeldMessage, RegisteredEtl } from '#contract';
import { call } from '../api/client.js';
import { useAnswer, useWholeList, type ItemOf, type Reading } from '../api/read.js';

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

/** Asked afresh each time, since it is about to be acted on. */
export async function fetchHeldMessages(): Promise<HeldMessage[]> {
  return (await call('listHeldMessages', {})).items;
}

export function useRerunnable(mediaId: string): Reading<ItemOf<'listRerunnable'>[]> {
  return useWholeList('listRerunnable', { params: { id: mediaId } }, { snapshot: true });
}

export function useRegistry(): Reading<RegisteredEtl[]> {
  return useWholeList('listRegistry', {}, { refetchInterval: 15_000 });
}
