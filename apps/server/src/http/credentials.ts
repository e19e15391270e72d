import { parse } from 'cookie';
import type { Request } from 'express';
import type { Context } from '../context/index.js';
import { ADMINISTRATOR, type Actor } from '../store/access/directory.js';
import { digestOf, sameSecret } from '../store/access/secrets.js';
import { HttpError } from './problem.js';
import { userNamedByProxy } from './user-header.js';

export const COOKIE_PREFIX = 'les_session_';

export interface Caller {
  actor: Actor;
  /** Set when the caller is known by a cookie or a proxy's header, which come whoever made the request. */
  csrfToken: string | null;
}

export function csrfTokenFor(cookie: string): string {
  return digestOf(`csrf ${cookie}`);
}

function bearerOf(request: Request): string | undefined {
  return /^Bearer +(.+)$/i.exec(request.get('authorization') ?? '')?.[1];
}

function cookiesOf(request: Request): string[] {
  return Object.entries(parse(request.get('cookie') ?? '')).flatMap(([name, value]) =>
    name.startsWith(COOKIE_PREFIX) && value ? [value] : [],
  );
}

export function offersCredentials({ options }: Context, request: Request): boolean {
  const named = userNamedByProxy(options, request) !== null;
  return named || bearerOf(request) !== undefined || cookiesOf(request).length > 0;
}

/**
 * Who is calling, or null: by the token, else by a proxy's header, else by a cookie. A token that is
 * wrong is never made good by the others. With `fresh`, a revocation on another node counts at once,
 * and otherwise from the next refresh.
 */
export async function identify(
  context: Context,
  request: Request,
  { token = bearerOf(request), fresh = false }: { token?: string; fresh?: boolean },
): Promise<Caller | null> {
  const { directory, node, options } = context;
  if (token === undefined && !offersCredentials(context, request)) return null;
  // A browser keeps the cookie from other sites, but a proxy names the user even when they only read.
  const named = isFromOwnOrigin(request) ? userNamedByProxy(options, request) : null;
  function find(): Caller | null {
    if (token !== undefined) {
      const actor = directory.find('token', digestOf(token));
      return actor && { actor, csrfToken: null };
    }
    const user = named === null ? null : directory.find('proxy', named);
    if (user) return { actor: user, csrfToken: csrfTokenFor(`${directory.known?.site} ${named}`) };
    for (const cookie of cookiesOf(request)) {
      const actor = directory.find('cookie', digestOf(cookie));
      if (actor) return { actor, csrfToken: csrfTokenFor(cookie) };
    }
    return null;
  }

  const known = find();
  const irrevocable = known?.actor.name === ADMINISTRATOR && known.actor.key.kind === 'token';
  if (known && (!fresh || irrevocable)) return known;
  // The cause is not for someone who is not known yet.
  const detail = 'Credentials cannot be checked while the database is away.';
  const unavailable = new HttpError(503, detail, { 'Retry-After': '2' });
  if (!node.prepared) throw unavailable;
  await directory.refresh().catch(() => Promise.reject(unavailable));
  return find();
}

/** Why `identify` found nobody, if a proxy did name someone. */
export function refusalOfNamedUser({ options }: Context, request: Request): HttpError | null {
  const name = userNamedByProxy(options, request);
  if (name === null || bearerOf(request) !== undefined) return null;
  if (!isFromOwnOrigin(request)) return foreignOrigin();
  return new HttpError(
    401,
    `The proxy names “${name.slice(0, 100)}”, who is not a user of Les or is disabled. Ask an administrator.`,
    { 'WWW-Authenticate': 'Bearer error="unknown_user"' },
  );
}

/** False for a request that a browser made for a page of another origin. Other clients send neither header. */
function isFromOwnOrigin(request: Request): boolean {
  const [site, origin] = [request.get('sec-fetch-site'), request.get('origin')];
  if (site !== undefined) return site === 'same-origin' || site === 'none';
  if (origin === undefined) return true;
  const host = URL.canParse(origin) ? new URL(origin).host : null;
  return host === request.host?.toLowerCase().replace(/:(80|443)$/, '');
}

export function checkOrigin(request: Request): void {
  if (!isFromOwnOrigin(request)) throw foreignOrigin();
}

function foreignOrigin(): HttpError {
  return new HttpError(
    403,
    'The request came from a page of another origin. If Les is behind a proxy, the proxy must pass ' +
      'Host on, or send X-Forwarded-Host and be named in --trusted-proxies.',
  );
}

export function checkNotForged({ csrfToken }: Caller, request: Request, offered: unknown): void {
  if (csrfToken === null) return;
  checkOrigin(request);
  if (!sameSecret(offered, csrfToken))
    throw new HttpError(403, 'The CSRF token is missing or out of date. Reload the page.');
}
