import { routes, type Page } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found } from '../../http/index.js';
import { ADMINISTRATOR, rulesFor } from '../../store/access/directory.js';
import { deleteToken, insertKey, readTokens } from '../../store/access/keys.js';
import { deleteRule, insertRule, readRules } from '../../store/access/rules.js';
import { digestOf, newSecret } from '../../store/access/secrets.js';
import { pageByName } from '../../store/index.js';
import { actionsFitting, explain, listActions } from './actions.js';
import { groupNamed, userNamed } from './people-routes.js';
import { keepWithinLimit } from './store/limits.js';

function pageById<Item extends { id: string }>(
  items: Item[],
  query: { limit: number; cursor?: string },
): Page<Item> {
  const page = pageByName(
    items.map((item) => ({ name: item.id, item })),
    query,
  );
  return { ...page, items: page.items.map(({ item }) => item) };
}

/** Tokens and rules, and the explanation of what they come to. */
export function grantRoutes({ bus: { db }, directory, options }: Context): Endpoint[] {
  const readOnly = options.readOnly ?? false;
  return [
    endpoint(routes.listTokens, async ({ query }) => {
      await directory.saveUse();
      return pageById(await readTokens(db), query);
    }),
    endpoint(routes.createToken, ({ body: { user, name, expiresInSeconds }, entry }) =>
      directory.change(async (sql) => {
        await userNamed(sql, user);
        const token = newSecret();
        const lifeMs = expiresInSeconds === undefined ? null : expiresInSeconds * 1000;
        const made = await insertKey(sql, {
          kind: 'token',
          digest: digestOf(token),
          user,
          name,
          lifeMs,
        });
        await keepWithinLimit(sql, 'tokens');
        entry.target.id = made.id;
        return { ...made, token };
      }),
    ),
    endpoint(routes.revokeToken, async ({ params: { id }, entry }) => {
      const { user, name } = await directory.change(async (sql) =>
        found(await deleteToken(sql, id), `token ${id}`),
      );
      entry.target = { user, name, id };
    }),

    endpoint(routes.listRules, async ({ query }) => pageById(await readRules(db), query)),
    endpoint(routes.createRule, ({ body }) =>
      directory.change(async (sql) => {
        actionsFitting(body);
        await (body.user ? userNamed(sql, body.user) : groupNamed(sql, body.group!));
        const rule = await insertRule(sql, body);
        await keepWithinLimit(sql, 'rules');
        return rule;
      }),
    ),
    endpoint(routes.removeRule, async ({ params: { id }, entry }) => {
      const rule = await directory.change(async (sql) =>
        found(await deleteRule(sql, id), `rule ${id}`),
      );
      entry.target = Object.fromEntries(Object.entries(rule).filter(([, value]) => value !== null));
    }),

    endpoint(routes.listActions, async ({ query }) => pageByName(listActions(), query)),
    endpoint(routes.checkAccess, async ({ query }) => {
      if (query.user === ADMINISTRATOR) {
        const role = 'administrator' as const;
        return { ...explain({ role, rules: [], readOnly }, query), role, groups: [] };
      }
      const user = await userNamed(db, query.user);
      const { role, groups } = user;
      const decision = explain(
        { role, rules: rulesFor(user, await readRules(db)), readOnly },
        query,
      );
      const disabled = {
        allowed: false,
        reason: `The user ${user.name} is disabled.`,
        ruleId: null,
      };
      return { ...(user.disabled ? disabled : decision), role, groups };
    }),
  ];
}
