import { Option, type Command } from '@commander-js/extra-typings';
import type { Role } from '#contract';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { UsageError } from '../../process/usage-error.js';
import { listOf } from '../../settings/collections.js';
import { parsedAs } from '../../settings/index.js';
import { oneOf, text } from '../../settings/values.js';
import { readPassword } from './password.js';

function addFields(command: Command) {
  return command
    .argument('<name>')
    .option(
      '--role <role>',
      'viewer (for a new user, the default), operator or administrator',
      parsedAs('--role', oneOf('viewer', 'operator', 'administrator')),
    )
    .option(
      '--groups <names>',
      'all their groups, parted by commas',
      parsedAs('--groups', listOf(text('name'))),
    )
    .option('--password-stdin', 'read a password from standard input, or ask for it on a terminal');
}

type Fields = { role?: Role; groups?: string[]; passwordStdin?: true };

async function fieldsOf({ role, groups, passwordStdin }: Fields) {
  return { role, groups, password: passwordStdin && (await readPassword()) };
}

export function addUsers(access: Command): void {
  const user = access.command('user').description('list, add, change and remove users');

  addClientFlags(user.command('list').description('list the users')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listUsers), null, {
        NAME: ({ name }) => name,
        ROLE: ({ role }) => role,
        'SIGNS IN': ({ disabled, hasPassword }) =>
          disabled ? 'disabled' : hasPassword ? 'password' : 'tokens only',
        'LAST SIGN-IN': ({ lastSignInAt }) => lastSignInAt,
        GROUPS: ({ groups }) => groups.join(',') || null,
      }),
    ),
  );

  const add = addFields(user.command('add').description('add a user'));
  addClientFlags(add).action(
    withLes(async ({ les, routes }, name, flags) => {
      const added = await les.call(routes.createUser, {
        body: { name, ...(await fieldsOf(flags)) },
      });
      const note = added.hasPassword ? '' : ' With no password, they can use only tokens.';
      return { value: added, text: `Added ${added.name}, with the role ${added.role}.${note}` };
    }),
  );

  const change = addFields(user.command('change').description('change a user'))
    .addOption(
      new Option('--drop-password', 'leave them only their tokens').conflicts('passwordStdin'),
    )
    .addOption(new Option('--disable', 'stop their sign-ins and tokens').conflicts('enable'))
    .option('--enable', 'let them in again');
  addClientFlags(change).action(
    withLes(async ({ les, routes }, name, flags) => {
      const body = {
        ...(await fieldsOf(flags)),
        ...(flags.dropPassword && { password: null }),
        disabled: flags.enable ? false : flags.disable,
      };
      if (Object.values(body).every((value) => value === undefined))
        throw new UsageError('Say what to change: see "les access user change --help".');
      const changed = await les.call(routes.changeUser, { params: { name }, body });
      return { value: changed, text: `Changed ${changed.name}.` };
    }),
  );

  const remove = user
    .command('remove <name>')
    .description('remove a user, with their tokens and rules');
  addClientFlags(remove).action(
    withLes(async ({ les, routes }, name) => {
      await les.call(routes.removeUser, { params: { name } });
      return { value: { name }, text: `Removed ${name}.` };
    }),
  );
}
