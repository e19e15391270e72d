import type { EtlProcess, HeldMessage, RegisteredEtl } from '#contract';
import { call } from '../api/client.js';
import { useWholeList, type ItemOf, type Reading } from '../api/read.js';

export function useProcesses(): Reading<EtlProcess[]> {
  return useWholeList('listEtls', {});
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
