import { parse } from 'cookie';
import type { Request } from 'express';
import type { Context } from '../context/index.js';
import { ADMINISTRATOR, type Actor } from '../store/access/directory.js';
import { digestOf, sameSecret } from '../store/access/secrets.js';
import { HttpError } from './problem.js';

export const COOKIE_PREFIX = 'les_session_';

export interface Caller {
  actor: Actor;
  /** Set when the caller is known by a cookie, which a browser sends whoever made the request. */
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

export function offersCredentials(request: Request): boolean {
  return bearerOf(request) !== undefined || cookiesOf(request).length > 0;
}

/**
 * Who is calling, or null. A token that is wrong is never made good by a cookie. With `fresh`, a
 * revocation on another node counts at once, and otherwise from the next refresh.
 */
export async function identify(
  { directory, node }: Context,
  request: Request,
  { token = bearerOf(request), fresh = false }: { token?: string; fresh?: boolean },
): Promise<Caller | null> {
  if (token === undefined && !offersCredentials(request)) return null;
  function find(): Caller | null {
    if (token !== undefined) {
      const actor = directory.find('token', digestOf(token));
      return actor && { actor, csrfToken: null };
    }
    for (const cookie of cookiesOf(request)) {
      const actor = directory.find('cookie', digestOf(cookie));
      if (actor) return { actor, csrfToken: csrfTokenFor(cookie) };
    }
    return null;
  }

  const known = find();
  if (known && (!fresh || known.actor.name === ADMINISTRATOR)) return known;
  // The cause is not for someone who is not known yet.
  const detail = 'Credentials cannot be checked while the database is away.';
  const unavailable = new HttpError(503, detail, { 'Retry-After': '2' });
  if (!node.prepared) throw unavailable;
  await directory.refresh().catch(() => Promise.reject(unavailable));
  return find();
}

/** Refuses a request that a browser made for a page of another origin. Other clients send neither header. */
export function checkOrigin(request: Request): void {
  const [site, origin] = [request.get('sec-fetch-site'), request.get('origin')];
  if (site === 'same-origin' || site === 'none' || (site === undefined && origin === undefined))
    return;
  const host = URL.canParse(origin ?? '') ? new URL(origin!).host : null;
  if (site === undefined && host === request.host?.toLowerCase().replace(/:(80|443)$/, '')) return;
  throw new HttpError(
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
