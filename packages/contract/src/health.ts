import { z } from 'zod';

const check = { method: 'get', atRoot: true, role: 'anyone' } as const;

/** For balancers and supervisors. No access rule applies to them, so they have no action. */
export const healthChecks = {
  getHealth: {
    ...check,
    path: '/healthz',
    summary: 'Whether this node answers at all',
    response: z.object({ status: z.literal('ok') }),
  },
  getReadiness: {
    ...check,
    path: '/readyz',
    summary: 'Whether the database answers and the queues exist. If not, the answer is 503',
    response: z.object({ status: z.literal('ready') }),
  },
};
