import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { json, Router, type Request, type RequestHandler, type Response } from 'express';
import type { z } from 'zod';
import { successStatus, type Route } from '#contract';
import { audited } from '../audit/record.js';
import type { Context } from '../context.js';
import { Download, type Actor, type Call, type Endpoint } from './endpoint.js';
import { BODY_LIMIT_BYTES, HttpError } from './problem.js';
import { administratorFor, bearerOf } from './token.js';

function parse(schema: z.ZodType | undefined, value: unknown, part: string): unknown {
  const result = schema?.safeParse(value);
  if (!result || result.success) return result?.data;
  const faults = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${path.join('.') || part}: ${message}`);
  throw new HttpError(400, faults.join('; '));
}

function bodyOf(request: Request): unknown {
  const unread = request.body === undefined && Number(request.get('content-length') ?? 0) > 0;
  if (unread) throw new HttpError(415, 'Send the body as application/json.');
  return request.body ?? {};
}

async function answer(response: Response, route: Route, result: unknown): Promise<void> {
  response.status(successStatus(route));
  if (result instanceof Download) {
    if (result.filename) response.attachment(result.filename);
    await pipeline(Readable.from(result.content), response.type(result.type));
  } else if (result === undefined) {
    response.end();
  } else {
    response.json(result);
  }
}

function serve(context: Context, { route, handle }: Endpoint): RequestHandler {
  return async (request, response) => {
    if (!context.node.prepared && route.action !== 'status.read') {
      throw new HttpError(
        503,
        `The database is not ready: ${context.node.databaseError ?? 'starting'}`,
      );
    }
    const call = {
      params: parse(route.params, request.params, 'path'),
      query: parse(route.query, request.query, 'query'),
      body: route.body && parse(route.body, bodyOf(request), 'body'),
      actor: response.locals.actor as Actor,
      request,
      response,
    } as Call<Route>;
    const result =
      route.method === 'get' ? handle(call) : audited(context, route, call, () => handle(call));
    await answer(response, route, await result);
  };
}

/** Everything under /api/v1. */
export function apiRouter(context: Context, endpoints: Endpoint[]): Router {
  const router = Router();
  router.use((request, response, next) => {
    response.set('Cache-Control', 'no-store');
    response.locals.actor = administratorFor(
      bearerOf(request.get('authorization')),
      context.options.token,
    );
    if (response.locals.actor) return next();
    throw new HttpError(401, 'Send a valid token as "Authorization: Bearer TOKEN".', {
      'WWW-Authenticate': 'Bearer',
    });
  });
  router.use(json({ limit: BODY_LIMIT_BYTES }));
  for (const each of endpoints) router[each.route.method](each.route.path, serve(context, each));
  return router;
}
