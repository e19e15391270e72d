import { expireMessages, forgetOldMoves, readSettingsRules, vacuumQueues } from '#bus';
import type { Context, Feature } from '../../context/index.js';
import { pruneDepths } from '../../store/index.js';
import { queueRoutes } from './routes.js';
import { queueSettingsRoutes } from './settings-routes.js';

/** A search for expired messages is followed by a pause this many times as long. */
const REST_FACTOR = 10;

export function queues(context: Context): Feature {
  const { bus } = context;
  let restUntil = 0;
  async function expire(): Promise<void> {
    const began = performance.now();
    if (began < restUntil) return;
    const expired = await expireMessages(bus);
    if (expired === 0) restUntil = began + (performance.now() - began) * REST_FACTOR;
  }

  return {
    endpoints: [...queueRoutes(context), ...queueSettingsRoutes(context)],
    topics: { 'queue-settings': readSettingsRules },
    leaderTasks: [
      { everyMs: 60_000, run: () => pruneDepths(bus.db) },
      { everyMs: 3000, changesBus: true, run: () => vacuumQueues(bus) },
      { everyMs: 3_600_000, run: () => forgetOldMoves(bus.db) },
      { everyMs: 1000, changesBus: true, run: expire },
    ],
  };
}
