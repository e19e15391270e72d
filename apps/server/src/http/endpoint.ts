import type { ResponseOf, Route } from '#contract';
import type { Call, Endpoint } from '../context/index.js';
import type { Actor } from '../store/access/directory.js';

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

/** An answer that is streamed, not held in memory. With a file name, a browser saves it. */
export class Download {
  constructor(
    readonly type: string,
    readonly content: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
    readonly filename?: string,
  ) {}
}

/** Pairs a route of the contract with its handler, which gets only what has passed validation. */
export function endpoint<R extends Route>(
  route: R,
  handle: (call: Call<R>) => Promise<ResponseOf<R> | Download>,
): Endpoint {
  return { route, handle: handle };
}
