import type { Command } from '@commander-js/extra-typings';
import { everyPage } from '#base';
import type { Media } from '#contract';
import { addClientFlags, withLes } from '../client/action.js';
import { printAside, printJson, printLine, printTable } from '../process/terminal.js';
import { parsedAs } from '../settings/index.js';
import { moment } from '../settings/moment.js';
import { oneOf, wholeNumber } from '../settings/values.js';

// prettier-ignore
const STATES = ['finished', 'unfinished', 'loading', 'stalled', 'complete', 'complete-with-errors'] as const;
// prettier-ignore
const SORTS = ['started', 'finished', 'duration', 'errors', 'name', 'percent', 'sent', 'state'] as const;

function secondsTaken({ startedAt, finishedAt }: Media): string {
  return finishedAt ? ((Date.parse(finishedAt) - Date.parse(startedAt)) / 1000).toFixed(1) : '-';
}

export function addLoads(program: Command): void {
  const command = program
    .command('loads')
    .description('search and sort all loads, stalled ones first; with --json, one load a line')
    .option('--search <text>', 'part of a name, a path or a GUID')
    .option('--state <state>', STATES.join(', '), parsedAs('--state', oneOf(...STATES)))
    .option(
      '--since <time>',
      'only loads that ended since a time, or an age such as 12h',
      parsedAs('--since', moment),
    )
    .option(
      '--sort <by>',
      `${SORTS.join(', ')} (default: started)`,
      parsedAs('--sort', oneOf(...SORTS)),
    )
    .option(
      '--order <order>',
      'asc or desc (default: desc, but asc for name)',
      parsedAs('--order', oneOf('asc', 'desc')),
    )
    .option('--limit <number>', 'how many', parsedAs('--limit', wholeNumber(1, 1e9)), 50)
    .option('--all', 'every load that fits');
  addClientFlags(command).action(
    withLes(async ({ les, routes }, flags) => {
      const { GROUNDS, notProcessed } = await import('#contract');
      const { search, state, since: finishedSince, sort } = flags;
      const order = flags.order ?? (sort === 'name' ? 'asc' : 'desc');
      const filter = { search, state, finishedSince, sort, order, first: 'stalled' } as const;
      let left = flags.all ? Infinity : flags.limit;
      const pages = everyPage((cursor) =>
        les.call(routes.listMedia, { query: { ...filter, limit: Math.min(left, 1000), cursor } }),
      );
      const rowOf = (media: Media) => [
        media.name,
        media.state,
        media.proof ? GROUNDS[media.proof.basis].toLowerCase() : '-',
        notProcessed(media),
        media.finishedAt ?? '-',
        secondsTaken(media),
        media.id,
      ];
      const head = [['MEDIA', 'STATE', 'GROUNDS', 'ERRORS', 'ENDED', 'SECONDS', 'ID']];
      for await (const { items, next } of pages) {
        if (flags.json) items.forEach(printJson);
        else if (items.length > 0) printTable([...head.splice(0), ...items.map(rowOf)]);
        else if (head.length > 0) printLine('No load matches.');
        left -= items.length;
        if (left > 0) continue;
        if (next) printAside('More loads match. --all lists them.');
        break;
      }
    }),
  );
}
