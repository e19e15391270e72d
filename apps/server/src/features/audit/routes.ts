import { routes } from '#contract';
import type { Context } from '../../context/context.js';
import type { Endpoint } from '../../context/endpoint.js';
import { endpoint } from '../../http/endpoint.js';
import { listAudit } from './store.js';

export function auditRoutes({ bus }: Context): Endpoint[] {
  return [endpoint(routes.listAudit, ({ query }) => listAudit(bus.db, query))];
}
