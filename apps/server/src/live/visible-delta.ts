import { decide, routes, type Delta, type Guard } from '#contract';
import type { QueueMask } from '../http/index.js';
import type { Actor } from '../store/access/directory.js';

/** A delta holds what three lists hold, and so no more than its receiver could fetch from them. */
export function visibleDelta(actor: Actor, delta: Delta, mask?: QueueMask): Delta {
  const may = (guard: Guard, queue?: string): boolean =>
    decide(actor, guard, queue ? [queue] : 'every').allowed;
  const visible = {
    ...delta,
    media: may(routes.listMedia) ? delta.media : [],
    etls: may(routes.listEtls) ? delta.etls.filter((etl) => !mask?.hides(etl)) : [],
    queues: delta.queues?.filter(({ name }) => may(routes.listQueues, name)),
  };
  return mask?.apply(visible) ?? visible;
}
