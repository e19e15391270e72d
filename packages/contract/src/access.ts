import { z } from 'zod';
import { ROLES, route } from './route.js';
import { byId, guid, instant, page, pageQuery, text } from './values.js';

export const role = z.enum(ROLES);

/** ASCII and one case only, so that no name in the audit log can pass for another. */
export const accountName = z
  .string()
  .regex(
    /^[a-z0-9][a-z0-9._@-]{0,63}$/i,
    'must be 1 to 64 letters, digits or . _ @ -, starting with a letter or digit',
  )
  .toLowerCase();

export const newPassword = text(1000).min(12, 'must have at least 12 characters');

export const user = z.object({
  name: z.string(),
  role,
  groups: z.array(z.string()),
  disabled: z.boolean(),
  /** One without a password can use only tokens and single sign-on. */
  hasPassword: z.boolean(),
  createdAt: instant,
  lastSignInAt: instant.nullable(),
});
export type User = z.infer<typeof user>;

export const group = z.object({ name: z.string(), members: z.array(z.string()) });
export type Group = z.infer<typeof group>;

export const apiToken = z.object({
  id: guid,
  /** What it is for. */
  name: z.string(),
  /** Whom it acts as. */
  user: z.string(),
  createdAt: instant,
  expiresAt: instant.nullable(),
  /** To the minute. */
  lastUsedAt: instant.nullable(),
});
export type ApiToken = z.infer<typeof apiToken>;

const effect = z.enum(['allow', 'deny']);

/** For a user or a group. `action`, `queue` and `task` are patterns with `*` and `?`. */
export const rule = z.object({
  id: guid,
  effect,
  user: z.string().nullable(),
  group: z.string().nullable(),
  action: z.string(),
  queue: z.string().nullable(),
  task: z.string().nullable(),
});
export type Rule = z.infer<typeof rule>;

export const accessAction = z.object({
  name: z.string(),
  role,
  /** What a rule on it can be narrowed to. */
  scope: z.enum(['queue', 'task']).nullable(),
  summary: z.string(),
});
export type AccessAction = z.infer<typeof accessAction>;

export const accessCheck = z.object({
  allowed: z.boolean(),
  reason: z.string(),
  ruleId: guid.nullable(),
  role,
  groups: z.array(z.string()),
});

export const shownSetting = z.object({
  name: z.string(),
  /** As it would be typed, with secrets hidden. Null when it is not set. */
  value: z.string().nullable(),
  /** `default`, or the flag, variable or file that set it. */
  source: z.string(),
  flag: z.string().nullable(),
  variable: z.string().nullable(),
  summary: z.string(),
});
export type ShownSetting = z.infer<typeof shownSetting>;

const pattern = text(100).trim().min(1);
const names = z.array(accountName).max(1000);
const byName = z.object({ name: accountName });
const admin = { role: 'administrator', scope: 'none' } as const;
const read = { ...admin, method: 'get', action: 'access.read' } as const;

export const accessRoutes = {
  listUsers: route({
    ...read,
    path: '/access/users',
    summary: 'Users, by name',
    query: pageQuery,
    response: page(user),
  }),
  createUser: route({
    ...admin,
    method: 'post',
    path: '/access/users',
    summary: 'Add a user',
    action: 'access.user.create',
    body: z.strictObject({
      name: accountName,
      role: role.default('viewer'),
      password: newPassword.optional(),
      groups: names.optional(),
    }),
    response: user,
    status: 201,
  }),
  changeUser: route({
    ...admin,
    method: 'patch',
    path: '/access/users/:name',
    summary: 'Change a user. A new password, or disabling them, signs them out everywhere',
    action: 'access.user.change',
    params: byName,
    body: z.strictObject({
      role: role.optional(),
      password: newPassword.nullable().optional(),
      groups: names.optional(),
      disabled: z.boolean().optional(),
    }),
    response: user,
  }),
  removeUser: route({
    ...admin,
    method: 'delete',
    path: '/access/users/:name',
    summary: 'Remove a user, with their tokens and rules',
    action: 'access.user.remove',
    params: byName,
  }),
  listGroups: route({
    ...read,
    path: '/access/groups',
    summary: 'Groups, by name',
    query: pageQuery,
    response: page(group),
  }),
  createGroup: route({
    ...admin,
    method: 'post',
    path: '/access/groups',
    summary: 'Add a group',
    action: 'access.group.create',
    body: z.strictObject({ name: accountName, members: names.default([]) }),
    response: group,
    status: 201,
  }),
  changeGroup: route({
    ...admin,
    method: 'patch',
    path: '/access/groups/:name',
    summary: 'Add users to a group, and take users out of it',
    action: 'access.group.change',
    params: byName,
    body: z.strictObject({ add: names.default([]), remove: names.default([]) }),
    response: group,
  }),
  removeGroup: route({
    ...admin,
    method: 'delete',
    path: '/access/groups/:name',
    summary: 'Remove a group, with its rules',
    action: 'access.group.remove',
    params: byName,
  }),
  listTokens: route({
    ...read,
    path: '/access/tokens',
    summary: 'API tokens, without their secrets',
    query: pageQuery,
    response: page(apiToken),
  }),
  createToken: route({
    ...admin,
    method: 'post',
    path: '/access/tokens',
    summary: 'Make a token that acts as a user. Its secret is shown only in this answer',
    action: 'access.token.create',
    body: z.strictObject({
      user: accountName,
      name: text(100).trim().min(1),
      expiresInSeconds: z
        .number()
        .positive()
        .max(3650 * 86_400)
        .optional(),
    }),
    response: apiToken.extend({ token: z.string() }),
    status: 201,
  }),
  revokeToken: route({
    ...admin,
    method: 'delete',
    path: '/access/tokens/:id',
    summary: 'Revoke a token, and close the sockets that use it',
    action: 'access.token.revoke',
    params: byId,
  }),
  listRules: route({
    ...read,
    path: '/access/rules',
    summary: 'Rules, oldest first. Their order does not matter',
    query: pageQuery,
    response: page(rule),
  }),
  createRule: route({
    ...admin,
    method: 'post',
    path: '/access/rules',
    summary: 'Add a rule; one that exists already is answered as it is',
    action: 'access.rule.create',
    body: z
      .strictObject({
        effect,
        user: accountName.optional(),
        group: accountName.optional(),
        action: pattern,
        queue: pattern.optional(),
        task: pattern.optional(),
      })
      .refine(({ user, group }) => !user !== !group, 'name either a user or a group')
      .refine(({ queue, task }) => !(queue && task), 'name a queue or a task, not both'),
    response: rule,
    status: 201,
  }),
  removeRule: route({
    ...admin,
    method: 'delete',
    path: '/access/rules/:id',
    summary: 'Remove a rule',
    action: 'access.rule.remove',
    params: byId,
  }),
  listActions: route({
    ...read,
    path: '/access/actions',
    summary: 'Every action that a rule can name',
    query: pageQuery,
    response: page(accessAction),
  }),
  checkAccess: route({
    ...read,
    path: '/access/check',
    summary: 'Whether a user may do something, and why. With no queue or task: on every one',
    query: z.object({
      user: accountName,
      action: pattern,
      queue: pattern.optional(),
      task: pattern.optional(),
    }),
    response: accessCheck,
  }),
  listSettings: route({
    ...admin,
    method: 'get',
    path: '/settings',
    summary: "This node's settings, each with its value and source",
    action: 'settings.read',
    query: pageQuery,
    response: page(shownSetting),
  }),
};
