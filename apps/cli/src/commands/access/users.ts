import { Option, type Command } from 'commander';
import type { Role } from '#contract';
import { listOf } from '../../settings/collections.js';
import { parsedAs } from '../../settings/flags.js';
import { oneOf, text } from '../../settings/values.js';
import { printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { readPassword } from './password.js';
import { printList, withLes } from '../../client/remote.js';

interface Flags {
  role?: Role;
  groups?: string[];
  passwordStdin?: true;
  dropPassword?: true;
  disable?: true;
  enable?: true;
}

function withFields(command: Command): Command {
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

async function fieldsOf({ role, groups, passwordStdin }: Flags) {
  return { role, groups, password: passwordStdin && (await readPassword()) };
}

export function addUsers(access: Command): void {
  const user = access.command('user').description('list, add, change and remove users');

  withLes(user.command('list').description('list the users'), (remote) =>
    printList(remote, (query) => remote.les.call(remote.routes.listUsers, { query }), {
      NAME: ({ name }) => name,
      ROLE: ({ role }) => role,
      'SIGNS IN': ({ disabled, hasPassword }) =>
        disabled ? 'disabled' : hasPassword ? 'password' : 'tokens only',
      'LAST SIGN-IN': ({ lastSignInAt }) => lastSignInAt,
      GROUPS: ({ groups }) => groups.join(','),
    }),
  );

  const add = withFields(user.command('add').description('add a user'));
  withLes<Flags>(add, async ({ les, routes, print }, [name], flags) => {
    const added = await les.call(routes.createUser, {
      body: { name: name!, ...(await fieldsOf(flags)) },
    });
    const note = added.hasPassword ? '' : ' With no password, they can use only tokens.';
    print(added, () => printLine(`Added ${added.name}, with the role ${added.role}.${note}`));
  });

  const change = withFields(user.command('change').description('change a user'))
    .addOption(
      new Option('--drop-password', 'leave them only their tokens').conflicts('passwordStdin'),
    )
    .addOption(new Option('--disable', 'stop their sign-ins and tokens').conflicts('enable'))
    .option('--enable', 'let them in again');
  withLes<Flags>(change, async ({ les, routes, print }, [name], flags) => {
    const body = {
      ...(await fieldsOf(flags)),
      ...(flags.dropPassword && { password: null }),
      disabled: flags.enable ? false : flags.disable,
    };
    if (Object.values(body).every((value) => value === undefined))
      throw new UsageError('Say what to change: see "les access user change --help".');
    const changed = await les.call(routes.changeUser, { params: { name: name! }, body });
    print(changed, () => printLine(`Changed ${changed.name}.`));
  });

  const remove = user
    .command('remove <name>')
    .description('remove a user, with their tokens and rules');
  withLes(remove, async ({ les, routes, print }, [name]) => {
    await les.call(routes.removeUser, { params: { name: name! } });
    print({ name }, () => printLine(`Removed ${name}.`));
  });
}
