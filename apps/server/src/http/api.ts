import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Router, type RequestHandler, type Response } from 'express';
import { API_PREFIX, successStatus, type Route } from '#contract';
import type { Context, Endpoint } from '../context/index.js';
import type { Actor } from '../store/access/directory.js';
import { admit, unknownCaller } from './admit.js';
import { identify } from './credentials.js';
import { Download } from './endpoint.js';
import { masked, maskFor } from './hidden-queues.js';
import { HttpError } from './problem.js';
import { visiblePart } from './reach.js';

async function answer(response: Response, route: Route, result: unknown): Promise<void> {
  response.status(successStatus(route));
  if (result instanceof Download) {
    if (result.filename) response.attachment(result.filename);
    // A handler may have sent the start of it already.
    if (!response.headersSent) response.type(result.type);
    await pipeline(Readable.from(result.content), response);
  } else if (result === undefined) {
    response.end();
  } else {
    response.json(result);
  }
}

/** A download is streamed, so its handler applies the mask itself. */
function shownTo(context: Context, actor: Actor, route: Route, result: unknown): unknown {
  const visible = visiblePart(actor, route, result);
  const mask = maskFor(context, actor);
  return mask && !(result instanceof Download) ? masked(mask, route, visible) : visible;
}

/** A failure may name the queue that stood in the way. */
function withMaskedErrors(context: Context, { route, handle }: Endpoint): Endpoint {
  return {
    route,
    handle: (call) =>
      handle(call).catch((error: unknown) => {
        const mask = maskFor(context, call.actor);
        if (mask && error instanceof Error) error.message = mask.sentence(error.message);
        throw error;
      }),
  };
}

function serve(context: Context, { route, handle }: Endpoint): RequestHandler {
  const { audit } = context;
  const audited = route.method !== 'get' || route.audited;
  return async (request, response) => {
    response.set('Cache-Control', 'no-store');
    const call = await admit(context, route, request, response);
    let result: unknown;
    if (audited && route.role !== 'anyone') {
      result = await audit.around(call.entry, () => handle(call));
    } else {
      result = await handle(call).catch(async (error: unknown) => {
        const refused = error instanceof HttpError && error.status === 403;
        if (audited || refused) await audit.fail(call.entry, error);
        throw error;
      });
      // Anyone can try these at any rate, so only a success has an entry of its own.
      if (audited) await audit.around(call.entry, async () => {});
    }
    if (route.method !== 'get') context.pace.markActive();
    await answer(response, route, shownTo(context, call.actor, route, result));
  };
}

/** Every route of the contract. */
export function apiRouter(context: Context, endpoints: Endpoint[]): Router {
  const router = Router();
  for (const each of endpoints) {
    const { method, path, atRoot } = each.route;
    router[method](
      atRoot ? path : API_PREFIX + path,
      serve(context, withMaskedErrors(context, each)),
    );
  }
  router.use('/api', async (request) => {
    if (!(await identify(context, request, {}))) throw unknownCaller();
    throw new HttpError(404, 'There is no such route.');
  });
  return router;
}
