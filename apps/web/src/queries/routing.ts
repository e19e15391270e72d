import type { Bridge, BusRoute, FileType } from '#contract';
import { useWholeList, type Reading } from '../api/read.js';

export const useRoutes = (): Reading<BusRoute[]> => useWholeList('listRoutes', {});
export const useFileTypes = (): Reading<FileType[]> => useWholeList('listFileTypes', {});
export const useBridges = (): Reading<Bridge[]> => useWholeList('listBridges', {});
export const useBuses = (): Reading<{ name: string }[]> => useWholeList('listBuses', {});
