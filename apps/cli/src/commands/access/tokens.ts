import type { Command } from 'commander';
import { parsedAs } from '../../settings/flags.js';
import { duration } from '../../settings/values.js';
import { printLine } from '../../process/terminal.js';
import { printList, withLes } from '../../client/remote.js';

export function addTokens(access: Command): void {
  const token = access.command('token').description('list, add and revoke API tokens');

  withLes(token.command('list').description('list the tokens'), (remote) =>
    printList(remote, (query) => remote.les.call(remote.routes.listTokens, { query }), {
      ID: ({ id }) => id,
      USER: ({ user }) => user,
      EXPIRES: ({ expiresAt }) => expiresAt,
      'LAST USED': ({ lastUsedAt }) => lastUsedAt,
      FOR: ({ name }) => name,
    }),
  );

  const add = token
    .command('add <user> <purpose>')
    .description('print a new token that acts as a user; it cannot be shown again')
    .option(
      '--expires-in <duration>',
      'such as 90d (default: never)',
      parsedAs('--expires-in', duration(1000)),
    );
  withLes<{ expiresIn?: number }>(
    add,
    async ({ les, routes, print }, [user, name], { expiresIn }) => {
      const body = { user: user!, name: name!, expiresInSeconds: expiresIn && expiresIn / 1000 };
      const made = await les.call(routes.createToken, { body });
      print(made, () => printLine(made.token));
    },
  );

  withLes(
    token.command('revoke <id>').description('revoke a token, by the id that the list shows'),
    async ({ les, routes, print }, [id]) => {
      await les.call(routes.revokeToken, { params: { id: id! } });
      print({ id }, () => printLine('Revoked the token.'));
    },
  );
}
