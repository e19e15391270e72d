import { json, type Request, type Response } from 'express';
import type { z } from 'zod';
import { withDotsRestored, type Route } from '#contract';
import { BODY_LIMIT_BYTES, HttpError } from './problem.js';
import type { Parts } from './reach.js';

const readJson = json({ limit: BODY_LIMIT_BYTES });

function parse(schema: z.ZodType | undefined, value: unknown, part: string): unknown {
  const result = schema?.safeParse(value);
  if (!result || result.success) return result?.data;
  const faults = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${path.join('.') || part}: ${message}`);
  throw new HttpError(400, faults.join('; '));
}

async function bodyOf(request: Request, response: Response): Promise<unknown> {
  await new Promise<void>((resolve, reject) =>
    readJson(request, response, (error?: Error) => (error ? reject(error) : resolve())),
  );
  const sent = Number(request.get('content-length') ?? 0) > 0 || request.get('transfer-encoding');
  if (request.body === undefined && sent)
    throw new HttpError(415, 'Send the body as application/json.');
  return request.body ?? {};
}

/** The parts of a request, checked against its route's schemas. */
export async function readParts(
  route: Route,
  request: Request,
  response: Response,
): Promise<Parts> {
  const { params, query } = withDotsRestored(request.params, request.query);
  return {
    params: parse(route.params, params, 'path'),
    query: parse(route.query, query, 'query'),
    body: route.body && parse(route.body, await bodyOf(request, response), 'body'),
  };
}
