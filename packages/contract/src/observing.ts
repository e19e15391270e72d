import type { Queue } from './queues.js';
import type { Guard } from './route.js';
import type { Status } from './status.js';
import type { Tap } from './watching.js';

/** Changes to Les's own affairs, and the tap that an observer lives on. */
const OFF_THE_BUS = /^((session|password|access|alert|silence|webhook|tap)\.|media\.rename$)/;

/** Whether an observer must refuse it. A change is taken to reach the bus unless it is known not to. */
export function changesBus({ method, action }: Pick<Guard, 'method' | 'action'>): boolean {
  return method !== 'get' && !OFF_THE_BUS.test(action);
}

/** The queues whose messages cannot be watched. A Les in charge reads the status queue itself. */
export function unseenQueues(
  queues: Queue[],
  taps: Tap[],
  { observe, replay }: Pick<Status, 'observe' | 'replay'>,
): string[] {
  return queues
    .filter(({ role }) => replay === null && (observe || role !== 'status'))
    .filter(({ name }) => !taps.some(({ queue, enabled }) => enabled && queue === name))
    .map(({ name }) => name);
}
