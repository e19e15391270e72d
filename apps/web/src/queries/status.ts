import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Status } from '#contract';
import { call } from '../api/client.js';
import { keyOf } from '../api/read.js';
import { syncClock } from '../state/clock.js';
import { linkLostAt } from '../state/link.js';
import { useStore } from '../state/store.js';

/** Status changes with every delta, so a component picks the part that it shows. */
export function useStatusQuery<Part>(select: (status: Status) => Part): UseQueryResult<Part> {
  return useQuery({
    queryKey: keyOf('getStatus'),
    queryFn: async ({ signal }) => {
      const status = await call('getStatus', {}, { signal });
      if (status.databaseError === null) syncClock(status.now);
      return status;
    },
    select,
    staleTime: Infinity,
    refetchInterval: ({ state }) => (state.data === undefined ? 3000 : false),
  });
}

/** For use inside the shell, which is shown only once the status is known. */
export function useStatus<Part>(select: (status: Status) => Part): Part {
  return useStatusQuery(select).data as Part;
}

export function useFiguresAreOld(): boolean {
  const databaseDown = useStatus((status) => status.databaseError !== null);
  return useStore(linkLostAt) !== null || databaseDown;
}
