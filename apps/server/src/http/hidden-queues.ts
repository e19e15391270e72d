import { matchesGlob } from '#base';
import { isOutage, type Bus } from '#bus';
import { routes, type Route } from '#contract';
import type { Context } from '../context/index.js';
import type { Actor } from '../store/access/directory.js';
import { readServed, type Served } from '../store/access/subjects.js';
import { QueueMask } from './queue-mask.js';

const lastServed = new WeakMap<Bus, Served[]>();

/** Lists of things that belong to a queue, and count towards no load. They omit what others mask. */
const OMITTING = new Set<Route>([
  routes.listRegistry,
  routes.listEtls,
  routes.listHeldMessages,
  routes.listRerunnable,
  routes.listBridges,
  routes.listAlerts,
]);

export function hasHiddenQueues({ rules }: Actor): boolean {
  return rules.some(
    ({ effect, action, queue }) =>
      effect === 'deny' && queue !== null && matchesGlob(action, 'queue.read'),
  );
}

/** Learns which ETLs serve which queues. In an outage what was last known will do. */
export async function refreshServed({ bus, node }: Context): Promise<void> {
  if (!node.prepared || (node.databaseError && lastServed.has(bus))) return;
  try {
    lastServed.set(bus, await readServed(bus, bus.db.within(4000)));
  } catch (error) {
    if (!isOutage(error)) throw error;
  }
}

/** Undefined for someone who may see every queue. */
export function maskFor({ bus }: Context, actor: Actor): QueueMask | undefined {
  return hasHiddenQueues(actor) ? new QueueMask(actor, lastServed.get(bus) ?? []) : undefined;
}

/** A route's JSON without the hidden queues. Rules name their queues, and are shown as they are. */
export function masked(mask: QueueMask, route: Route, answer: unknown): unknown {
  if (/^(session|access)\./.test(route.action)) return answer;
  if (!OMITTING.has(route)) return mask.apply(answer);
  const page = answer as { items: object[] };
  return mask.apply({ ...page, items: page.items.filter((item) => !mask.hides(item)) });
}
