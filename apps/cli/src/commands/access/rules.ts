import { Option, type Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { UsageError } from '../../process/usage-error.js';

export function addRules(access: Command): void {
  const rule = access
    .command('rule')
    .description('list, add and remove the rules that refine roles');

  addClientFlags(rule.command('list').description('list the rules')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listRules), null, {
        ID: ({ id }) => id,
        EFFECT: ({ effect }) => effect,
        USER: ({ user }) => user,
        GROUP: ({ group }) => group,
        ACTION: ({ action }) => action,
        QUEUE: ({ queue }) => queue,
        TASK: ({ task }) => task,
      }),
    ),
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
    addClientFlags(command).action(
      withLes(async ({ les, routes }, action, { user, group, queue, task }) => {
        if (!user && !group)
          throw new UsageError('Say whom the rule is for, with --user or --group.');
        const { describeRule } = await import('#contract');
        const added = await les.call(routes.createRule, {
          body: { effect, action, user, group, queue, task },
        });
        return { value: added, text: `Rule ${added.id}: ${describeRule(added)}` };
      }),
    );
  }

  addClientFlags(rule.command('remove <id>').description('remove a rule')).action(
    withLes(async ({ les, routes }, id) => {
      await les.call(routes.removeRule, { params: { id } });
      return { value: { id }, text: 'Removed the rule.' };
    }),
  );
}
