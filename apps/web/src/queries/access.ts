import type { Input, Output } from '../api/client.js';
import {
  useAnswer,
  usePagedList,
  useWholeList,
  type ItemOf,
  type ListName,
  type PagedList,
  type Reading,
} from '../api/read.js';

type All<Name extends ListName> = Reading<ItemOf<Name>[]>;

export const useUsers = (): All<'listUsers'> => useWholeList('listUsers', {});
export const useGroups = (): All<'listGroups'> => useWholeList('listGroups', {});
export const useTokens = (): All<'listTokens'> => useWholeList('listTokens', {});
export const useRules = (): All<'listRules'> => useWholeList('listRules', {});
export const useActions = (): All<'listActions'> => useWholeList('listActions', {});
export const useSettings = (): All<'listSettings'> => useWholeList('listSettings', {});
export const useAssumptions = (): All<'listAssumptions'> =>
  useWholeList('listAssumptions', {}, { refetchInterval: 10_000 });

export function useAccessCheck(
  query: NonNullable<Input<'checkAccess'>['query']>,
): Reading<Output<'checkAccess'>> {
  return useAnswer('checkAccess', { query }, { keepPrevious: true });
}

export function useAudit(query: Input<'listAudit'>['query']): PagedList<ItemOf<'listAudit'>> {
  return usePagedList('listAudit', { query });
}
