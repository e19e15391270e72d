import type { Command } from '@commander-js/extra-typings';
import type { Group } from '#contract';
import { addClientFlags, listing, withLes, type Result } from '../../client/action.js';

function membersOf(group: Group): Result {
  const members = group.members.join(', ') || 'no members';
  return { value: group, text: `The group ${group.name} has ${members}.` };
}

export function addGroups(access: Command): void {
  const group = access.command('group').description('list, add, change and remove groups');

  addClientFlags(group.command('list').description('list the groups')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listGroups), null, {
        NAME: ({ name }) => name,
        MEMBERS: ({ members }) => members.join(',') || null,
      }),
    ),
  );

  addClientFlags(group.command('add <name> [user...]').description('add a group')).action(
    withLes(async ({ les, routes }, name, members) =>
      membersOf(await les.call(routes.createGroup, { body: { name, members } })),
    ),
  );

  for (const [verb, field, about] of [
    ['join', 'add', 'put users in a group'],
    ['leave', 'remove', 'take users out of a group'],
  ] as const) {
    addClientFlags(group.command(`${verb} <name> <user...>`).description(about)).action(
      withLes(async ({ les, routes }, name, users) => {
        const request = { params: { name }, body: { [field]: users } };
        return membersOf(await les.call(routes.changeGroup, request));
      }),
    );
  }

  addClientFlags(
    group.command('remove <name>').description('remove a group, with its rules'),
  ).action(
    withLes(async ({ les, routes }, name) => {
      await les.call(routes.removeGroup, { params: { name } });
      return { value: { name }, text: `Removed the group ${name}.` };
    }),
  );
}
