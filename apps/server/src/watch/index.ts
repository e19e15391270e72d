import type { Context, Feature } from '../context.js';
import { Hub } from './hub.js';
import { Publisher } from './publisher.js';
import { isWatched, pruneFeed, WATCH_MIGRATIONS } from './store.js';

export function watch(context: Context): Feature {
  const publisher = new Publisher(context);
  const hub = new Hub(context);
  return {
    name: 'watch',
    migrations: WATCH_MIGRATIONS,
    wantsEveryMessage: isWatched,
    beforeStep: (sql, coming) => publisher.beforeStep(sql, coming),
    duringStep: (sql, step) => publisher.duringStep(sql, step),
    chores: [
      { everyMs: 200, run: () => publisher.drainTaps() },
      { everyMs: 2000, run: () => pruneFeed(context.bus.db) },
    ],
    run: (signal) => hub.run(signal),
  };
}
