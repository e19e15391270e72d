import routeTable from 'virtual:route-table';
import { changesBus, decide } from '#contract';
import type { RouteName } from '../api/client.js';
import { linkLostAt } from '../state/link.js';
import { useStore } from '../state/store.js';
import { useSession } from './session.js';
import { useStatusQuery } from './status.js';

/** The queues, or the task, that a call would name. */
export type Subject = string | readonly string[];

/** Why a route cannot be called just now, or undefined when it can. */
export function useRefusal(name: RouteName, on?: Subject): string | undefined {
  const route = routeTable[name];
  // A download, or an action on a whole load, cannot be narrowed to some queues.
  const whole = route.includes && (route.method === 'get' || route.action.startsWith('media.'));
  const reach = on === undefined ? (whole ? 'every' : 'some') : [on].flat();
  const { allowed, reason } = decide(useSession(), route, reach);
  const linkLost = useStore(linkLostAt) !== null;
  const databaseDown = useStatusQuery((status) => status.databaseError !== null).data;
  const observing = useStatusQuery((status) => status.observe).data;
  const replaying = useStatusQuery((status) => status.replay !== null).data;
  if (!allowed) return reason;
  if (route.method === 'get') return undefined;
  if (replaying && changesBus(route)) return 'Nothing can be changed in a replay.';
  if (observing && changesBus(route)) return 'This Les only observes the bus.';
  if (linkLost) return 'Les cannot be reached.';
  if (databaseDown) return 'The database is not available.';
  return undefined;
}
