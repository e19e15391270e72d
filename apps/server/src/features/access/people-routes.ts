import type { Sql } from '#bus';
import { routes, type Group, type Parsed, type User } from '#contract';
import type { Context, Endpoint } from '../../context/index.js';
import { endpoint, found, HttpError, NOBODY } from '../../http/index.js';
import { ADMINISTRATOR } from '../../store/access/directory.js';
import { endSignIns } from '../../store/access/keys.js';
import { digestOf } from '../../store/access/secrets.js';
import { deleteUser, insertUser, readUsers, updateUser } from '../../store/access/users.js';
import { pageByName } from '../../store/index.js';
import { hashPassword } from './passwords.js';
import { forgetAttempts } from './store/attempts.js';
import { addMembers, deleteGroup, insertGroup, readGroups, removeMembers } from './store/groups.js';
import { keepWithinLimit } from './store/limits.js';

/** The audit log gives these names a meaning of their own. */
const RESERVED = [ADMINISTRATOR, NOBODY.name, 'les'];

export async function userNamed(sql: Sql, name: string): Promise<User> {
  return found((await readUsers(sql, name))[0], `user ${name}`);
}

export async function groupNamed(sql: Sql, name: string): Promise<Group> {
  return found((await readGroups(sql, name))[0], `group ${name}`);
}

async function changeGroup(
  sql: Sql,
  name: string,
  add: string[],
  remove: string[] = [],
): Promise<Group> {
  await groupNamed(sql, name);
  for (const member of [...add, ...remove]) await userNamed(sql, member);
  await addMembers(sql, add, [name]);
  await removeMembers(sql, remove, name);
  return groupNamed(sql, name);
}

/** Hashes first: that is too slow to do while other changes wait. */
async function prepareChange(
  name: string,
  { password, groups, role, disabled }: Parsed<typeof routes.changeUser, 'body'>,
): Promise<(sql: Sql) => Promise<User>> {
  const passwordHash = typeof password === 'string' ? await hashPassword(password) : password;
  return async (sql) => {
    await userNamed(sql, name);
    await updateUser(sql, name, { role, disabled, passwordHash });
    if (passwordHash !== undefined || disabled) await endSignIns(sql, name);
    if (passwordHash) await forgetAttempts(sql, digestOf(name));
    if (groups) {
      for (const group of groups) await groupNamed(sql, group);
      await removeMembers(sql, [name]);
      await addMembers(sql, [name], groups);
    }
    return userNamed(sql, name);
  };
}

export function peopleRoutes({ bus: { db }, directory }: Context): Endpoint[] {
  return [
    endpoint(routes.listUsers, async ({ query }) => pageByName(await readUsers(db), query)),
    endpoint(routes.createUser, async ({ body: { name, ...fields } }) => {
      if (RESERVED.includes(name))
        throw new HttpError(400, `name: ${name} is reserved for Les's own use.`);
      const fill = await prepareChange(name, fields);
      return directory.change(async (sql) => {
        if (!(await insertUser(sql, name, fields.role)))
          throw new HttpError(409, `There is a user ${name} already.`);
        await keepWithinLimit(sql, 'users');
        return fill(sql);
      });
    }),
    endpoint(routes.changeUser, async ({ params, body }) =>
      directory.change(await prepareChange(params.name, body)),
    ),
    endpoint(routes.removeUser, ({ params }) =>
      directory.change(async (sql) => deleteUser(sql, (await userNamed(sql, params.name)).name)),
    ),

    endpoint(routes.listGroups, async ({ query }) => pageByName(await readGroups(db), query)),
    endpoint(routes.createGroup, ({ body: { name, members } }) =>
      directory.change(async (sql) => {
        if (!(await insertGroup(sql, name)))
          throw new HttpError(409, `There is a group ${name} already.`);
        await keepWithinLimit(sql, 'groups');
        return changeGroup(sql, name, members);
      }),
    ),
    endpoint(routes.changeGroup, ({ params, body }) =>
      directory.change((sql) => changeGroup(sql, params.name, body.add, body.remove)),
    ),
    endpoint(routes.removeGroup, ({ params }) =>
      directory.change(async (sql) => deleteGroup(sql, (await groupNamed(sql, params.name)).name)),
    ),
  ];
}
