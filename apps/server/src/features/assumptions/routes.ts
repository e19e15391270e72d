import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint } from '../../http/index.js';
import { onlyPage } from '../../store/index.js';
import { reportAssumptions } from './report.js';

export const assumptionRoutes = ({ bus }: Context): Endpoint[] => [
  endpoint(routes.listAssumptions, async ({ query }) =>
    onlyPage(await reportAssumptions(bus, query.anonymous === 'true')),
  ),
];
