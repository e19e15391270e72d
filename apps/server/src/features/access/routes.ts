import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint } from '../../http/index.js';
import { pageByName } from '../../store/index.js';
import { grantRoutes } from './grant-routes.js';
import { peopleRoutes } from './people-routes.js';
import { signInRoutes } from './sign-in-routes.js';

export function accessRoutes(context: Context): Endpoint[] {
  return [
    ...signInRoutes(context),
    ...peopleRoutes(context),
    ...grantRoutes(context),
    endpoint(routes.listSettings, async ({ query }) =>
      pageByName(context.options.shownSettings ?? [], query),
    ),
  ];
}
