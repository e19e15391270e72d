import { decide, routes, type Reach, type Route } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, HttpError } from '../../http/index.js';
import { readActions, readDeadLetters, readFinished, readPeriod } from './store.js';
import { readTimeouts } from './timeouts.js';

export function summaryRoutes({ bus: { db } }: Context): Endpoint[] {
  return [
    endpoint(routes.getSummary, async ({ query, actor }) => {
      const { since, until } = await readPeriod(db, query.since);
      if (query.since && Date.parse(query.since) > Date.parse(until))
        throw new HttpError(400, `since: must not be in the future. It is now ${until}.`);
      const { limit } = query;
      // Each part takes what its own list takes, so a summary shows nothing that the list would refuse.
      const may = (route: Route, reach: Reach = 'some') => decide(actor, route, reach).allowed;
      const maySee = (queue: string) => may(routes.listDeadLetters, [queue]);
      return {
        since,
        until,
        complete: await readFinished(db, 'complete', since, limit),
        withErrors: await readFinished(db, 'complete-with-errors', since, limit),
        deadLetters: may(routes.listDeadLetters)
          ? await readDeadLetters(db, since, limit, maySee)
          : null,
        timeouts: may(routes.listEtls) ? await readTimeouts(db, since, limit) : null,
        actions: may(routes.listAudit) ? await readActions(db, since, limit) : null,
      };
    }),
  ];
}
