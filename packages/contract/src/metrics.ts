import { route } from './route.js';

export const metricsRoutes = {
  getMetrics: route({
    method: 'get',
    path: '/metrics',
    atRoot: true,
    summary: 'Figures for Prometheus, in its text format',
    action: 'metrics.read',
    includes: ['queue.read', 'etl.read'],
    role: 'viewer',
    produces: 'text/plain',
  }),
};
