import type { Request, Response } from 'express';
import type { Parsed, ResponseOf, Route, Standing } from '#contract';
import type { KeyKind } from '../access/store/keys.js';
import type { Entry } from '../audit/entry.js';

/** Who is asking. */
export interface Actor extends Standing {
  name: string;
  groups: string[];
  /** How they proved it, in the audit log's words. */
  via: string | null;
  key: { kind: KeyKind; digest: string };
}

/** The actor of a route that anyone may call, and of a refusal for want of credentials. */
export const NOBODY: Actor = {
  name: 'nobody',
  role: 'viewer',
  groups: [],
  rules: [],
  readOnly: true,
  via: null,
  key: { kind: 'token', digest: '' },
};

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
