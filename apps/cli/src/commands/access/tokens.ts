import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { parsedAs } from '../../settings/index.js';
import { duration } from '../../settings/values.js';

export function addTokens(access: Command): void {
  const token = access.command('token').description('list, add and revoke API tokens');

  addClientFlags(token.command('list').description('list the tokens')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listTokens), null, {
        ID: ({ id }) => id,
        USER: ({ user }) => user,
        EXPIRES: ({ expiresAt }) => expiresAt,
        'LAST USED': ({ lastUsedAt }) => lastUsedAt,
        FOR: ({ name }) => name,
      }),
    ),
  );

  const add = token
    .command('add <user> <purpose>')
    .description('print a new token that acts as a user; it cannot be shown again')
    .option(
      '--expires-in <duration>',
      'such as 90d (default: never)',
      parsedAs('--expires-in', duration(1000)),
    );
  addClientFlags(add).action(
    withLes(async ({ les, routes }, user, name, { expiresIn }) => {
      const body = { user, name, expiresInSeconds: expiresIn && expiresIn / 1000 };
      const made = await les.call(routes.createToken, { body });
      return { value: made, text: made.token };
    }),
  );

  addClientFlags(
    token.command('revoke <id>').description('revoke a token, by the id that the list shows'),
  ).action(
    withLes(async ({ les, routes }, id) => {
      await les.call(routes.revokeToken, { params: { id } });
      return { value: { id }, text: 'Revoked the token.' };
    }),
  );
}
