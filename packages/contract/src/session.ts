import { z } from 'zod';
import { newPassword, role, rule } from './access.js';
import { route } from './route.js';
import { text } from './values.js';

export const session = z.object({
  name: z.string(),
  role,
  groups: z.array(z.string()),
  /** Those that apply to this user. */
  rules: z.array(rule),
  readOnly: z.boolean(),
  /** How the caller is known: `password`, `link`, `proxy`, or `token` and the token's name. */
  via: z.string().nullable(),
  /** With the cookie or through a proxy, send it as `X-CSRF-Token` on every change. Null for a token, which needs none. */
  csrfToken: z.string().nullable(),
});
export type Session = z.infer<typeof session>;

const own = { path: '/session', role: 'viewer', scope: 'none' } as const;

export const sessionRoutes = {
  getSession: route({
    ...own,
    method: 'get',
    summary: 'Who is asking, and what they may do',
    action: 'session.read',
    response: session,
  }),
  signIn: route({
    ...own,
    method: 'post',
    summary: 'Sign in with a password, and get a cookie',
    action: 'session.sign-in',
    role: 'anyone',
    body: z.strictObject({ name: text(1000).trim().toLowerCase(), password: text(1000) }),
    response: session,
  }),
  signInByLink: route({
    ...own,
    method: 'post',
    path: '/session/link',
    summary: 'Use up the secret of a link that Les printed, and get a cookie',
    action: 'session.sign-in',
    role: 'anyone',
    body: z.strictObject({ secret: text(1000) }),
    response: session,
  }),
  signOut: route({
    ...own,
    method: 'delete',
    summary: "End the cookie's sign-in",
    action: 'session.sign-out',
  }),
  changePassword: route({
    ...own,
    method: 'put',
    path: '/session/password',
    summary: "Change one's own password, which ends one's other sign-ins",
    action: 'password.change',
    body: z.strictObject({ currentPassword: text(1000), password: newPassword }),
  }),
};
