import { changesBus, type Guard } from '#contract';
import type { Context } from '../context/index.js';
import { HttpError } from './problem.js';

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

export function demandNotObserving({ options }: Context): void {
  if (options.observe)
    throw new HttpError(409, 'Les is only observing, and changes nothing on the bus.');
}
