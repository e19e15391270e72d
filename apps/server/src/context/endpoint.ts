import type { Request, Response } from 'express';
import type { Parsed, Route } from '#contract';
import type { Actor } from '../store/access/directory.js';
import type { Entry } from '../store/audit/entry.js';

export interface Call<R extends Route> {
  params: Parsed<R, 'params'>;
  query: Parsed<R, 'query'>;
  body: Parsed<R, 'body'>;
  actor: Actor;
  csrfToken: string | null;
  /** What the audit log will say. A handler may add to its target what the request did not name. */
  entry: Entry;
  request: Request;
  response: Response;
}

export interface Endpoint {
  route: Route;
  handle(call: Call<Route>): Promise<unknown>;
}
