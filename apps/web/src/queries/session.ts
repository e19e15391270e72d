import { useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { Session } from '#contract';
import { call } from '../api/client.js';
import { queryClient } from '../api/query-client.js';
import { keyOf } from '../api/read.js';
import { csrfToken } from '../api/session.js';

const KEY = keyOf('getSession');
const ALWAYS_ALLOWED: unknown[] = ['getSession', 'getStatus'];

async function fetchSession({ signal }: { signal: AbortSignal }): Promise<Session> {
  const session = await call('getSession', {}, { signal });
  csrfToken.set(session.csrfToken);
  const before = queryClient.getQueryData<Session>(KEY);
  // What was fetched under other rights may hold too much, or too little.
  if (before && JSON.stringify(before) !== JSON.stringify(session))
    void queryClient.resetQueries({
      predicate: ({ queryKey }) => !ALWAYS_ALLOWED.includes(queryKey[1]),
    });
  return session;
}

export function useSessionQuery(): UseQueryResult<Session> {
  return useQuery({
    queryKey: KEY,
    queryFn: fetchSession,
    staleTime: Infinity,
    refetchInterval: ({ state }) => (state.data === undefined ? 3000 : false),
  });
}

/** For use inside the shell, which is shown only once it is known who is signed in. */
export function useSession(): Session {
  return useSessionQuery().data as Session;
}
