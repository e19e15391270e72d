import routeTable from 'virtual:route-table';
import { linkLostAt } from '../live/link.js';
import { useStatusQuery } from '../queries/status.js';
import { useStore } from '../store.js';
import type { RouteName } from './client.js';

/** Why a route cannot be called just now, or undefined when it can. */
export function useRefusal(name: RouteName): string | undefined {
  const linkLost = useStore(linkLostAt) !== null;
  const databaseDown = useStatusQuery((status) => status.databaseError !== null).data;
  if (routeTable[name].method === 'get') return undefined;
  if (linkLost) return 'Les cannot be reached.';
  if (databaseDown) return 'The database is not available.';
  return undefined;
}
