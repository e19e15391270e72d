import { routes } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint } from '../../http/index.js';
import { verifyAudit } from '../../store/audit/verify.js';
import { listAudit } from './store.js';

export function auditRoutes({ bus }: Context): Endpoint[] {
  return [
    endpoint(routes.listAudit, ({ query }) => listAudit(bus.db, query)),
    endpoint(routes.verifyAudit, ({ query }) => verifyAudit(bus.db, query)),
  ];
}
