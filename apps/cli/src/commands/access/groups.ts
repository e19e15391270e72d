import type { Command } from 'commander';
import type { Group } from '#contract';
import { printLine } from '../../process/terminal.js';
import { printList, withLes, type Remote } from '../../client/remote.js';

function printGroup({ print }: Remote, group: Group): void {
  print(group, () =>
    printLine(`The group ${group.name} has ${group.members.join(', ') || 'no members'}.`),
  );
}

export function addGroups(access: Command): void {
  const group = access.command('group').description('list, add, change and remove groups');

  withLes(group.command('list').description('list the groups'), (remote) =>
    printList(remote, (query) => remote.les.call(remote.routes.listGroups, { query }), {
      NAME: ({ name }) => name,
      MEMBERS: ({ members }) => members.join(','),
    }),
  );

  withLes(
    group.command('add <name> [user...]').description('add a group'),
    async (remote, [name, ...members]) =>
      printGroup(
        remote,
        await remote.les.call(remote.routes.createGroup, { body: { name: name!, members } }),
      ),
  );

  for (const [verb, field, about] of [
    ['join', 'add', 'put users in a group'],
    ['leave', 'remove', 'take users out of a group'],
  ] as const) {
    withLes(
      group.command(`${verb} <name> <user...>`).description(about),
      async (remote, [name, ...users]) => {
        const request = { params: { name: name! }, body: { [field]: users } };
        printGroup(remote, await remote.les.call(remote.routes.changeGroup, request));
      },
    );
  }

  withLes(
    group.command('remove <name>').description('remove a group, with its rules'),
    async ({ les, routes, print }, [name]) => {
      await les.call(routes.removeGroup, { params: { name: name! } });
      print({ name }, () => printLine(`Removed the group ${name}.`));
    },
  );
}
