import { Option, type Command } from '@commander-js/extra-typings';
import { everyPage } from '#base';
import type { AuditEntry } from '#contract';
import { addClientFlags, withLes } from '../../client/action.js';
import { printJson, printTable } from '../../process/terminal.js';
import { addSettings, DATABASE, parsedAs, settingsOf } from '../../settings/index.js';
import { moment } from '../../settings/moment.js';
import { oneOf, wholeNumber } from '../../settings/values.js';

const FILTERS = ['actor', 'action', 'outcome', 'search', 'since', 'until', 'limit'];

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
    .option('--all', 'every entry that fits')
    .addOption(
      new Option(
        '--verify [head]',
        'exit with 1 if an entry was changed, inserted or removed, or if this head is not in the chain',
      ).conflicts(FILTERS),
    )
    .addOption(
      new Option('--head', 'verify, and print only the head, to keep elsewhere').conflicts(FILTERS),
    )
    .addHelpText('after', '\nWith --database-url, --verify and --head need no running Les.');
  const client = addSettings(addClientFlags(command), DATABASE);
  const list = withLes(async ({ les, routes }, flags: ReturnType<typeof client.opts>) => {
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
  });
  client.action(async (flags) => {
    const { verify, head, json } = flags;
    if (verify === undefined && !head) return list.call(client, flags);
    const { verifyLog } = await import('./verify.js');
    const kept = typeof verify === 'string' ? verify : undefined;
    await verifyLog(settingsOf(client), { kept, headOnly: head, json });
  });
}
