import type { Command } from '@commander-js/extra-typings';
import type { Media, Summary } from '#contract';
import { addClientFlags, withLes } from '../client/action.js';
import { printJson, printLine, printTable } from '../process/terminal.js';
import { parsedAs } from '../settings/index.js';
import { moment } from '../settings/moment.js';
import { wholeNumber } from '../settings/values.js';

const DESCRIPTION_LENGTH = 200;

function printPart<Item>(
  title: string,
  part: { count: number; items: Item[] } | null,
  rowOf: (item: Item) => (string | number)[],
  weigh: (item: Item) => number = () => 1,
): void {
  if (part?.count === 0) return;
  printLine();
  if (!part) return printLine(`${title}: you may not read this.`);
  printLine(`${title} (${part.count})`);
  printTable(part.items.map((item) => ['', ...rowOf(item)]));
  const more = part.items.reduce((left, item) => left - weigh(item), part.count);
  if (more > 0) printLine(`  and ${more} more; --limit shows more`);
}

async function printSummary(summary: Summary): Promise<void> {
  const { GROUNDS, headlineOf, notProcessed, particularsOf } = await import('#contract');
  const load = (media: Media) => [
    media.finishedAt ?? '',
    media.name,
    media.proof ? GROUNDS[media.proof.basis].toLowerCase() : '',
    notProcessed(media) > 0 ? `${notProcessed(media)} not processed` : '',
  ];
  printLine(`Since ${summary.since}: ${headlineOf(summary)}`);
  printPart('Ended with errors', summary.withErrors, load);
  printPart(
    'Dead letters',
    summary.deadLetters,
    ({ queue, count }) => [queue, count],
    ({ count }) => count,
  );
  printPart('Timed out', summary.timeouts, ({ at, etl, pid, mediaName }) => [
    at,
    etl || 'an unnamed ETL',
    `process ${pid}`,
    mediaName ?? '',
  ]);
  printPart('Complete', summary.complete, load);
  printPart('Done by people', summary.actions, (entry) => [
    entry.at,
    entry.actor,
    entry.action,
    [entry.mediaName, particularsOf(entry)].filter(Boolean).join(', ').slice(0, DESCRIPTION_LENGTH),
  ]);
}

export function addSummary(program: Command): void {
  const command = program
    .command('summary')
    .description('what finished, failed, timed out and was done by whom since a time')
    .option(
      '--since <time>',
      'a date or a time, in UTC unless it says otherwise, or an age such as 12h (default: 24h)',
      parsedAs('--since', moment),
    )
    .option('--limit <number>', 'how many of each', parsedAs('--limit', wholeNumber(1, 1000)), 20);
  addClientFlags(command).action(
    withLes(async ({ les, routes }, { since, limit, json }) => {
      const summary = await les.call(routes.getSummary, { query: { since, limit } });
      if (json) printJson(summary);
      else await printSummary(summary);
    }),
  );
}
