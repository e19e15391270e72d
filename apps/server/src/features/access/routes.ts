import { routes } from '#contract';
import type { Context } from '../../context/context.js';
import type { Endpoint } from '../../context/endpoint.js';
import { endpoint } from '../../http/endpoint.js';
import { pageByName } from '../../store/paging.js';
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
