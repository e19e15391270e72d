import type { Command } from '@commander-js/extra-typings';
import { everyPage } from '#base';
import type { AuditEntry } from '#contract';
import { addClientFlags, withLes } from '../client/action.js';
import { printJson, printTable } from '../process/terminal.js';
import { parsedAs } from '../settings/index.js';
import { moment } from '../settings/moment.js';
import { oneOf, wholeNumber } from '../settings/values.js';

function rowOf(entry: AuditEntry): string[] {
  const { at, actor, address, outcome, times, action, target, detail } = entry;
  const what = [Object.keys(target).length > 0 && JSON.stringify(target), detail]
    .filter(Boolean)
    .join(' ');
  return [at, actor, address ?? '-', times > 1 ? `${outcome} x${times}` : outcome, action, what];
}

export function addAudit(program: Command): void {
  const command = program
    .command('audit')
    .description('print the audit log, newest first; with --json, one entry a line')
    .option('--actor <name>', 'only what this user did')
    .option('--action <start>', 'only actions that start so')
    .option(
      '--outcome <outcome>',
      'done, refused, failed or unfinished',
      parsedAs('--outcome', oneOf('done', 'refused', 'failed', 'unfinished')),
    )
    .option('--search <text>', 'only entries that hold this, such as a path or a GUID')
    .option(
      '--since <time>',
      'a date or a time, in UTC unless it says otherwise, or an age such as 12h',
      parsedAs('--since', moment),
    )
    .option('--until <time>', 'the same, for the end', parsedAs('--until', moment))
    .option('--limit <number>', 'how many', parsedAs('--limit', wholeNumber(1, 1e9)), 100)
    .option('--all', 'every entry that fits');
  addClientFlags(command).action(
    withLes(async ({ les, routes }, flags) => {
      const { actor, action, outcome, search, since, until } = flags;
      const filter = { actor, action, outcome, search, since, until };
      let left = flags.all ? Infinity : flags.limit;
      const pages = everyPage((cursor) =>
        les.call(routes.listAudit, { query: { ...filter, limit: Math.min(left, 1000), cursor } }),
      );
      const head = [['WHEN', 'WHO', 'FROM', 'OUTCOME', 'ACTION', 'WHAT']];
      for await (const { items } of pages) {
        if (flags.json) items.forEach(printJson);
        else printTable([...head.splice(0), ...items.map(rowOf)]);
        left -= items.length;
        if (left <= 0) break;
      }
    }),
  );
}
