import type { Context, Feature } from '../../context/index.js';
import { Hub } from './hub.js';
import { Publisher } from './publisher.js';
import { recordingRoutes } from './routes.js';
import { isWatched, pruneFeed } from './store/feed.js';

export function watch(context: Context): Feature {
  const publisher = new Publisher(context);
  const hub = new Hub(context);
  return {
    endpoints: recordingRoutes(context),
    wantsEveryMessage: isWatched,
    beforeStep: (sql, coming) => publisher.beforeStep(sql, coming),
    duringStep: (sql, step) => publisher.duringStep(sql, step),
    leaderTasks: [
      { everyMs: 200, run: () => publisher.drainTaps() },
      { everyMs: 2000, run: () => pruneFeed(context.bus.db) },
    ],
    run: (signal) => hub.run(signal),
  };
}
