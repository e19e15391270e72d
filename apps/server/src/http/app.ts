import compression from 'compression';
import express, { Router, type Express } from 'express';
import { describeError, listQueues } from '#bus';
import { healthChecks } from '#contract';
import type { Context, Feature } from '../context/index.js';
import { apiRouter } from './api.js';
import { dashboardRouter } from './dashboard.js';
import { securityHeaders } from './headers.js';
import { answerWithProblem, HttpError } from './problem.js';

function healthRouter({ bus, node, log }: Context): Router {
  const router = Router();
  router.get(
    healthChecks.getHealth.path,
    (_request, response) => void response.json({ status: 'ok' }),
  );
  router.get(healthChecks.getReadiness.path, async (_request, response) => {
    // Anyone may ask, so the cause goes to the log and not to the caller.
    const queues = await listQueues(bus, bus.db.within(3000), [bus.statusQueue]).catch(
      (error: unknown) => {
        log.debug({ reason: describeError(error) }, 'Not ready');
        throw new HttpError(503, 'The database does not answer.');
      },
    );
    if (!node.prepared || queues.length === 0)
      throw new HttpError(503, 'The queues do not exist yet.');
    response.json({ status: 'ready' });
  });
  return router;
}

export function createApp(context: Context, features: Feature[]): Express {
  const { basePath, log, options } = context;
  const app = express();
  app.set('trust proxy', options.trustedProxies ?? []).disable('x-powered-by');
  app.use(securityHeaders(options), compression());

  const site = Router();
  const notFound = (): never => {
    throw new HttpError(404, 'There is no such route.');
  };
  site.use(healthRouter(context));
  site.use(
    apiRouter(
      context,
      features.flatMap((feature) => feature.endpoints ?? []),
    ),
  );
  site.use(dashboardRouter(basePath));

  // Some proxies pass the base path on and some strip it, so Les answers either way.
  if (basePath) app.use(basePath, site);
  app.use(site, notFound, answerWithProblem(log));
  return app;
}
