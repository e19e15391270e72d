import type { Command } from '@commander-js/extra-typings';
import { allItems, toTheEnd } from '#base';
import type { MessageChoice, Progress } from '#contract';
import { addClientFlags, listing, withLes, type Result } from '../../client/action.js';
import { countOf } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { parsedAs } from '../../settings/index.js';
import { wholeNumber } from '../../settings/values.js';

/** An unset shell variable must not widen a choice, as an empty value in a query would. */
const filled = (flag: string) => (given: string) => {
  if (given.trim() === '') throw new UsageError(`${flag} is empty.`);
  return given;
};

function addFilter<Args extends unknown[]>(command: Command<Args>) {
  return command
    .option('--media <id>', "only this media's messages", filled('--media'))
    .option(
      '--where <selector>',
      'only those that match, such as "length > 1000000"',
      filled('--where'),
    );
}

function addChoice<Args extends unknown[]>(command: Command<Args>) {
  return addFilter(command)
    .option('--id <id>', 'only this message; may be repeated', (id, ids: string[] = []) => [
      ...ids,
      id,
    ])
    .option('--all', 'every message')
    .hook('preAction', (chosen) => {
      const { id, media, where, all } = chosen.opts();
      if (!(id ?? media ?? where ?? all))
        throw new UsageError('Say which messages, with --id, --media, --where or --all.');
    });
}

type Flags = { id?: string[]; media?: string; where?: string; all?: true; held?: true };

function filterOf({ media: mediaId, where: selector, held }: Flags) {
  return { mediaId, selector, state: held ? 'held' : 'waiting' } as const;
}

async function act(
  { id: ids, media: mediaId, where: selector, all }: Flags,
  verb: string,
  step: (body: MessageChoice) => Promise<Progress>,
): Promise<Result> {
  const count = await toTheEnd((cursor) => step({ ids, mediaId, selector, all, cursor }));
  return { value: { count }, text: `${verb} ${countOf(count, 'message')}.` };
}

export function addBrowsing(parent: Command): void {
  const browse = addFilter(parent.command('browse <queue>'))
    .description('list messages in the order of delivery, without taking them')
    .option('--held', 'those in flight, instead of those that wait')
    .option(
      '--limit <number>',
      'how many at most',
      parsedAs('--limit', wholeNumber(1, 100_000)),
      20,
    );
  addClientFlags(browse).action(
    withLes(async ({ les, routes }, queue, flags) => {
      const messages = await allItems(
        (paging) =>
          les.call(routes.listMessages, {
            params: { queue },
            query: { ...filterOf(flags), ...paging },
          }),
        flags.limit,
      );
      return listing(messages, 'No messages.', {
        ID: ({ id }) => id,
        PRIORITY: ({ priority }) => priority,
        KIND: ({ kind }) => kind,
        MEDIA: ({ mediaName, mediaId }) => mediaName ?? mediaId,
        ...(flags.held && {
          HOLDER: ({ heldBy }) => (heldBy ? `${heldBy.name} (${heldBy.pid})` : 'unknown'),
        }),
        FILE: ({ fault, subject }) => (fault ? `Cannot be read: ${fault}` : subject),
      });
    }),
  );

  const count = addFilter(parent.command('count <queue>'))
    .description('count the messages that match')
    .option('--held', 'those in flight, instead of those that wait');
  addClientFlags(count).action(
    withLes(async ({ les, routes }, queue, flags) => {
      const total = await toTheEnd((cursor) =>
        les.call(routes.countMessages, {
          params: { queue },
          query: { ...filterOf(flags), cursor },
        }),
      );
      return { value: { count: total }, text: String(total) };
    }),
  );

  const show = parent
    .command('show <queue> <id>')
    .description('print one message whole, as a line that "les send" reads');
  addClientFlags(show).action(
    withLes(async ({ les, routes }, queue, id) => {
      const detail = await les.call(routes.getMessage, { params: { queue, id } });
      return { value: detail, text: JSON.stringify(detail.message ?? detail.row) };
    }),
  );
}

export function addMessageActions(parent: Command): void {
  const move = addChoice(parent.command('move <queue> <to>')).description(
    'move waiting messages to another queue',
  );
  addClientFlags(move).action(
    withLes(({ les, routes }, queue, to, flags) =>
      act(flags, 'Moved', (body) =>
        les.call(routes.moveMessages, { params: { queue }, body: { ...body, to } }),
      ),
    ),
  );

  const rank = addChoice(parent.command('priority <queue>'))
    .argument(
      '<priority>',
      'higher goes first',
      parsedAs('The priority', wholeNumber(0, 2 ** 31 - 1)),
    )
    .description('change the priority of waiting messages');
  addClientFlags(rank).action(
    withLes(({ les, routes }, queue, priority, flags) =>
      act(flags, 'Changed', (body) =>
        les.call(routes.reprioritizeMessages, { params: { queue }, body: { ...body, priority } }),
      ),
    ),
  );

  const release = addChoice(parent.command('release <queue>'))
    .description('put back held messages whose holder is unknown')
    .option('--claimed', 'also take them back from processes that Les knows');
  addClientFlags(release).action(
    withLes(({ les, routes }, queue, flags) =>
      act(flags, 'Released', (body) =>
        les.call(routes.releaseMessages, {
          params: { queue },
          body: { ...body, claimed: flags.claimed },
        }),
      ),
    ),
  );

  const purge = addChoice(parent.command('purge <queue>')).description(
    'delete waiting messages; their loads will end with errors',
  );
  addClientFlags(purge).action(
    withLes(({ les, routes }, queue, flags) =>
      act(flags, 'Purged', (body) => les.call(routes.purgeMessages, { params: { queue }, body })),
    ),
  );
}
