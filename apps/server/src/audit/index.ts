import { routes } from '#contract';
import type { Context, Feature } from '../context.js';
import { endpoint } from '../http/endpoint.js';
import { listAudit, newestAuditId } from './store.js';

export function audit({ bus }: Context): Feature {
  return {
    name: 'audit',
    endpoints: [endpoint(routes.listAudit, ({ query }) => listAudit(bus.db, query))],
    topics: { audit: newestAuditId },
  };
}
