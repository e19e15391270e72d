import type { Request, Response } from 'express';
import type { Parsed, ResponseOf, Role, Route } from '#contract';

/** Who is asking. */
export interface Actor {
  name: string;
  role: Role;
}

export interface Call<R extends Route> {
  params: Parsed<R, 'params'>;
  query: Parsed<R, 'query'>;
  body: Parsed<R, 'body'>;
  actor: Actor;
  request: Request;
  response: Response;
}

/** An answer that is streamed, not held in memory. With a file name, a browser saves it. */
export class Download {
  constructor(
    readonly type: string,
    readonly content: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
    readonly filename?: string,
  ) {}
}

export interface Endpoint {
  route: Route;
  handle(call: Call<Route>): Promise<unknown>;
}

/** Pairs a route of the contract with its handler, which gets only what has passed validation. */
export function endpoint<R extends Route>(
  route: R,
  handle: (call: Call<R>) => Promise<ResponseOf<R> | Download>,
): Endpoint {
  return { route, handle: handle as unknown as Endpoint['handle'] };
}
