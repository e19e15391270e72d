import { changesBus, type Guard } from '#contract';
import type { Context, Feature } from '../context.js';
import { HttpError } from '../http/problem.js';
import { OBSERVE_MIGRATIONS } from './handover.js';

export function observe(): Feature {
  return { name: 'observe', migrations: OBSERVE_MIGRATIONS };
}

/** An observer, and a replay, refuse whatever would change the bus. */
export function refuseIfObserving({ options, node }: Context, guard: Guard): void {
  if (!options.observe || !changesBus(guard)) return;
  throw new HttpError(
    403,
    node.replay
      ? 'This is a replay, in which nothing can be changed.'
      : 'This Les only observes: it changes nothing on the bus. Use the monitor that is in charge.',
  );
}
