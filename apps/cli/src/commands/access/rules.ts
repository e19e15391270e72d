import { Option, type Command } from 'commander';
import { printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { printList, withLes } from '../../client/remote.js';

type Flags = Partial<Record<'user' | 'group' | 'queue' | 'task', string>>;

export function addRules(access: Command): void {
  const rule = access
    .command('rule')
    .description('list, add and remove the rules that refine roles');

  withLes(rule.command('list').description('list the rules'), (remote) =>
    printList(remote, (query) => remote.les.call(remote.routes.listRules, { query }), {
      ID: ({ id }) => id,
      EFFECT: ({ effect }) => effect,
      USER: ({ user }) => user,
      GROUP: ({ group }) => group,
      ACTION: ({ action }) => action,
      QUEUE: ({ queue }) => queue,
      TASK: ({ task }) => task,
    }),
  );

  for (const effect of ['allow', 'deny'] as const) {
    const command = rule
      .command(effect)
      .description(
        effect === 'allow'
          ? 'allow something that a role lacks'
          : 'deny something, whatever else allows it',
      )
      .argument('<action>', 'one from "les access actions", or a pattern with * and ?, in quotes')
      .addOption(new Option('--user <name>', 'to this user').conflicts('group'))
      .option('--group <name>', 'to the members of this group')
      .addOption(new Option('--queue <pattern>', 'only on these queues').conflicts('task'))
      .option('--task <pattern>', 'only on these maintenance tasks');
    withLes<Flags>(
      command,
      async ({ les, routes, print }, [action], { user, group, queue, task }) => {
        if (!user && !group)
          throw new UsageError('Say whom the rule is for, with --user or --group.');
        const { describeRule } = await import('#contract');
        const added = await les.call(routes.createRule, {
          body: { effect, action: action!, user, group, queue, task },
        });
        print(added, () => printLine(`Rule ${added.id}: ${describeRule(added)}`));
      },
    );
  }

  withLes(
    rule.command('remove <id>').description('remove a rule'),
    async ({ les, routes, print }, [id]) => {
      await les.call(routes.removeRule, { params: { id: id! } });
      print({ id }, () => printLine('Removed the rule.'));
    },
  );
}
