import { setMaxListeners } from 'node:events';
import { describeError } from '#bus';
import type { Context, Feature } from '../context.js';

const RESTING_MS = 10_000;

/** Runs the features' chores until the signal aborts. */
export function startChores(
  { log, options, pace }: Context,
  features: Feature[],
  signal: AbortSignal,
): void {
  setMaxListeners(0, signal);
  for (const { everyMs, changesBus, run } of features.flatMap((feature) => feature.chores ?? [])) {
    if (changesBus && options.observe) continue;
    void pace.repeat([everyMs, RESTING_MS], signal, run, (error) =>
      log.debug({ reason: describeError(error) }, 'A chore failed'),
    );
  }
}
