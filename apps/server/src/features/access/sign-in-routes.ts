import type { CookieOptions, Request } from 'express';
import type { Sql } from '#bus';
import { routes, type Route, type Session } from '#contract';
import type { Call, Context, Endpoint } from '../../context/index.js';
import { checkOrigin, COOKIE_PREFIX, csrfTokenFor, endpoint, HttpError } from '../../http/index.js';
import type { Actor } from '../../store/access/directory.js';
import { endOldSignIns, endSignIn, endSignIns, insertKey } from '../../store/access/keys.js';
import { useUpLink } from '../../store/access/links.js';
import { digestOf, newSecret } from '../../store/access/secrets.js';
import { noteSignIn, readPasswordHash, readUsers, updateUser } from '../../store/access/users.js';
import { hashPassword, passwordFits } from './passwords.js';
import { countAttempt, forgetAttempts, uncountAttempt } from './store/attempts.js';

const DEFAULT_LIFETIME_MS = 12 * 3_600_000;
const WINDOW_SECONDS = 15 * 60;

/**
 * The stored hash if the password fits it, or null. An attempt is counted before it is tried, so that
 * many at once gain nothing; and the limit on a name alone is high, so that one machine cannot lock
 * its owner out.
 */
async function tryPassword(
  sql: Sql,
  request: Request,
  name: string,
  password: string,
): Promise<string | null> {
  const [address, userDigest] = [request.ip ?? 'unknown', digestOf(name)];
  const counters = [
    { address, userDigest: '', most: 30 },
    { address, userDigest, most: 5 },
    { address: '', userDigest, most: 50 },
  ];
  for (const counter of counters) {
    const { count, secondsLeft } = await countAttempt(sql, counter, WINDOW_SECONDS);
    if (count <= counter.most) continue;
    const wait = `${Math.max(1, Math.ceil(secondsLeft / 60))} min`;
    throw new HttpError(429, `Too many wrong passwords. Try again in ${wait}.`, {
      'Retry-After': String(secondsLeft),
    });
  }
  const hash = await readPasswordHash(sql, name);
  if (!(await passwordFits(password, hash))) return null;
  for (const counter of counters) await uncountAttempt(sql, counter);
  await forgetAttempts(sql, userDigest, address);
  return hash;
}

function sessionOf(
  { name, role, groups, rules, readOnly, via }: Actor,
  csrfToken: string | null,
): Session {
  return { name, role, groups, rules: [...rules], readOnly, via, csrfToken };
}

export function signInRoutes({ bus: { db }, directory, basePath, options }: Context): Endpoint[] {
  const lifeMs = options.signInLifetimeMs ?? DEFAULT_LIFETIME_MS;
  const cookieName = (): string => COOKIE_PREFIX + directory.known?.site;
  const cookieOptions = ({ secure }: Request): CookieOptions => ({
    httpOnly: true,
    sameSite: 'strict',
    secure,
    path: basePath || '/',
  });

  /** Signs in a user, or with null the administrator, unless `check` throws. */
  async function giveCookie(
    { request, response, entry }: Pick<Call<Route>, 'request' | 'response' | 'entry'>,
    user: string | null,
    check: (sql: Sql) => Promise<void>,
  ): Promise<Session> {
    const secret = newSecret();
    await directory.change(async (sql) => {
      await check(sql);
      await insertKey(sql, { kind: 'cookie', digest: digestOf(secret), user, name: null, lifeMs });
      await endOldSignIns(sql, user);
    });
    const actor = directory.find('cookie', digestOf(secret));
    if (!actor) throw new HttpError(503, 'The sign-in could not be completed. Try again.');
    Object.assign(entry, { actor: actor.name, via: actor.via });
    response.cookie(cookieName(), secret, { ...cookieOptions(request), maxAge: lifeMs });
    return sessionOf(actor, csrfTokenFor(secret));
  }

  return [
    endpoint(routes.getSession, async ({ actor, csrfToken }) => sessionOf(actor, csrfToken)),

    endpoint(routes.signIn, async ({ body: { name, password }, request, response, entry }) => {
      checkOrigin(request);
      // People type their password where the name belongs, so only a real name is recorded.
      entry.target = {};
      if ((await readUsers(db, name)).length > 0) entry.target = { name };
      const hash = await tryPassword(db, request, name, password);
      const wrong = new HttpError(401, 'The name or the password is wrong.');
      if (!hash) throw wrong;
      return giveCookie({ request, response, entry }, name, async (sql) => {
        // The password may have been changed while it was being checked.
        if ((await readPasswordHash(sql, name)) !== hash) throw wrong;
        await noteSignIn(sql, name);
      });
    }),

    endpoint(routes.signInByLink, async (call) => {
      checkOrigin(call.request);
      return giveCookie(call, null, async (sql) => {
        if (!(await useUpLink(sql, digestOf(call.body.secret))))
          throw new HttpError(
            401,
            "The link has been used, or has expired. Use the token in Les's data folder, or restart Les for a new link.",
          );
      });
    }),

    endpoint(routes.signOut, async ({ actor: { key }, request, response }) => {
      if (key.kind !== 'cookie') return;
      await directory.change((sql) => endSignIn(sql, key.digest));
      response.clearCookie(cookieName(), cookieOptions(request));
    }),

    endpoint(routes.changePassword, async ({ actor: { name, key }, body, request }) => {
      const hash = await tryPassword(db, request, name, body.currentPassword);
      const wrong = new HttpError(403, 'The current password is wrong.');
      if (!hash) throw wrong;
      const passwordHash = await hashPassword(body.password);
      await directory.change(async (sql) => {
        if ((await readPasswordHash(sql, name)) !== hash) throw wrong;
        await updateUser(sql, name, { passwordHash });
        await endSignIns(sql, name, key.digest);
      });
    }),
  ];
}
