import { Option, type Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { printJson, printLine } from '../../process/terminal.js';
import { addGroups } from './groups.js';
import { addRules } from './rules.js';
import { addTokens } from './tokens.js';
import { addUsers } from './users.js';

export function addAccess(program: Command): void {
  const access = program
    .command('access')
    .description('manage users, groups, tokens and rules, and explain a decision');

  const check = access
    .command('check <user> <action>')
    .description('say whether a user may do something, and why; exits with 1 if not')
    .addOption(
      new Option('--queue <name>', 'on this queue (default: on every one)').conflicts('task'),
    )
    .option('--task <name>', 'on this maintenance task');
  addClientFlags(check).action(
    withLes(async ({ les, routes }, user, action, { queue, task, json }) => {
      const answer = await les.call(routes.checkAccess, { query: { user, action, queue, task } });
      if (json) printJson(answer);
      else {
        printLine(`${answer.allowed ? 'Allowed' : 'Refused'}. ${answer.reason}`);
        printLine(`  Role:   ${answer.role}`);
        printLine(`  Groups: ${answer.groups.join(', ') || 'none'}`);
        if (answer.ruleId) printLine(`  Rule:   ${answer.ruleId}`);
      }
      if (!answer.allowed) process.exitCode = 1;
    }),
  );

  addClientFlags(
    access.command('actions').description('list the actions that a rule can name'),
  ).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listActions), null, {
        ACTION: ({ name }) => name,
        ROLE: ({ role }) => role,
        ON: ({ scope }) => scope,
        'FOR EXAMPLE': ({ summary }) => summary,
      }),
    ),
  );

  for (const add of [addUsers, addGroups, addTokens, addRules]) add(access);
}
