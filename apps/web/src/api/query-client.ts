import { QueryClient } from '@tanstack/react-query';
import { ApiError } from './client.js';

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // Deltas say when something has changed.
      staleTime: 30_000,
      gcTime: 60_000,
      refetchOnWindowFocus: false,
      // A browser with no network calls itself offline, yet still reaches a Les on loopback.
      networkMode: 'always',
      retry: (failures, error) => failures < 2 && error instanceof ApiError && error.unanswered,
    },
  },
});
