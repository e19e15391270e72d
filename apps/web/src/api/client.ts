import routeTable from 'virtual:route-table';
import { addressOf, type routes, type Problem, type RequestOf, type ResponseOf } from '#contract';
import { basePath, csrfToken, signedOut, signInFailure, token } from './session.js';

export type RouteName = keyof typeof routes;
export type Input<Name extends RouteName> = RequestOf<(typeof routes)[Name]>;
export type Output<Name extends RouteName> = ResponseOf<(typeof routes)[Name]>;

export class ApiError extends Error {
  /** 0 when no answer came. */
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }

  /** Les itself did not answer, so the request may or may not have been carried out. */
  get unanswered(): boolean {
    return [0, 502, 504].includes(this.status);
  }
}

interface Options {
  signal?: AbortSignal;
  idempotencyKey?: string;
}

function headersFor(hasBody: boolean, idempotencyKey?: string): Headers {
  const headers = new Headers();
  if (hasBody) headers.set('Content-Type', 'application/json');
  if (idempotencyKey) headers.set('Idempotency-Key', idempotencyKey);
  const bearer = token.get();
  // A header cannot carry other characters, and no real token holds them.
  if (bearer && /^[ -~]+$/.test(bearer)) headers.set('Authorization', `Bearer ${bearer}`);
  if (csrfToken.get()) headers.set('X-CSRF-Token', csrfToken.get()!);
  return headers;
}

export async function send<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
  { signal, idempotencyKey }: Options = {},
): Promise<Response> {
  const request = input as { params?: unknown; query?: unknown; body?: unknown };
  const sentWith = token.get();
  const response = await fetch(basePath + addressOf(routeTable[name], request), {
    method: routeTable[name].method.toUpperCase(),
    headers: headersFor(request.body !== undefined, idempotencyKey),
    body: JSON.stringify(request.body),
    signal,
  }).catch((error: unknown) => {
    throw signal?.aborted ? error : new ApiError(0, 'Les cannot be reached.');
  });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => null)) as Problem | null;
  if (problem?.detail && response.headers.get('WWW-Authenticate')?.includes('unknown_user'))
    signInFailure.set(problem.detail);
  // Only now, since signing out aborts the requests that are still being read.
  if (response.status === 401 && sentWith === token.get()) signedOut.set(true);
  throw new ApiError(response.status, problem?.detail ?? `The server answered ${response.status}.`);
}

export async function call<Name extends RouteName>(
  name: Name,
  input: Input<Name>,
  options?: Options,
): Promise<Output<Name>> {
  const response = await send(name, input, options);
  const isJson = response.headers.get('Content-Type')?.includes('json');
  return (isJson ? await response.json() : undefined) as Output<Name>;
}

/** The first part of a route's path, which is how a delta names what has gone stale. */
export function topicOf(name: RouteName): string {
  return routeTable[name].path.split('/')[1] ?? '';
}
