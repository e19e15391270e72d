import type { Input } from '../api/client.js';
import { useAnswer, usePagedList, useWholeList } from '../api/read.js';

export const useUsers = () => useWholeList('listUsers', {});
export const useGroups = () => useWholeList('listGroups', {});
export const useTokens = () => useWholeList('listTokens', {});
export const useRules = () => useWholeList('listRules', {});
export const useActions = () => useWholeList('listActions', {});
export const useSettings = () => useWholeList('listSettings', {});

export const useAccessCheck = (query: NonNullable<Input<'checkAccess'>['query']>) =>
  useAnswer('checkAccess', { query }, { keepPrevious: true });

export const useAudit = (query: Input<'listAudit'>['query']) =>
  usePagedList('listAudit', { query });
