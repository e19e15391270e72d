import { describeError } from '#bus';
import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { pageByName } from '../http/paging.js';
import { repeat } from '../repeat.js';
import { grantEndpoints } from './grants.js';
import { peopleEndpoints } from './people.js';
import { sessionEndpoints } from './sign-in.js';
import { pruneAttempts } from './store/attempts.js';
import { ACCESS_MIGRATIONS } from './store/schema.js';

/** How soon a change that another node made applies to reading and to open sockets. */
const REFRESH_MS = 500;

export function access(context: Context): Feature {
  const { bus, directory, log, options, pace } = context;
  const version = async (): Promise<unknown> => directory.known?.version;
  const failed = (error: unknown): void =>
    log.debug({ reason: describeError(error) }, 'Could not read who has access');

  return {
    name: 'access',
    migrations: ACCESS_MIGRATIONS,
    endpoints: [
      ...sessionEndpoints(context),
      ...peopleEndpoints(context),
      ...grantEndpoints(context),
      endpoint(routes.listSettings, async ({ query }) =>
        pageByName(options.shownSettings ?? [], query),
      ),
    ],
    topics: { access: version, session: version },
    chores: [{ everyMs: 60_000, run: () => pruneAttempts(bus.db) }],
    async run(signal) {
      await Promise.all([
        pace.repeat([REFRESH_MS, 1000], signal, () => directory.refresh(), failed),
        repeat(60_000, signal, () => directory.saveUse(), failed),
      ]);
    },
  };
}
