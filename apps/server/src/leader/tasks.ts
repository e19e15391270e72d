import { setMaxListeners } from 'node:events';
import { debugFailure, type Context, type Feature } from '../context/index.js';
import { frozenSessionsTask } from './frozen-sessions.js';

const RESTING_MS = 10_000;

/** Runs the leader's repeated tasks until the signal aborts. */
export function startLeaderTasks(context: Context, features: Feature[], signal: AbortSignal): void {
  const { log, options, pace } = context;
  const tasks = features.flatMap((feature) => feature.leaderTasks ?? []);
  setMaxListeners(0, signal);
  for (const { everyMs, changesBus, run } of [...tasks, frozenSessionsTask(context)]) {
    if (changesBus && options.observe) continue;
    void pace.repeat([everyMs, RESTING_MS], signal, run, debugFailure(log, 'A chore failed'));
  }
}
