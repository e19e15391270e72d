import type { Command } from 'commander';
import type { MessageChoice, Progress } from '#contract';
import { parsedAs } from '../../settings/flags.js';
import { wholeNumber } from '../../settings/values.js';
import { UsageError } from '../../process/usage-error.js';
import { gather, listing, talksToLes, type Result } from '../../client/action.js';

/** An unset shell variable must not widen a choice, as an empty value in a query would. */
const filled = (flag: string) => (given: string) => {
  if (given.trim() === '') throw new UsageError(`${flag} is empty.`);
  return given;
};

function withFilter(command: Command): Command {
  return command
    .option('--media <id>', "only this media's messages", filled('--media'))
    .option(
      '--where <selector>',
      'only those that match, such as "length > 1000000"',
      filled('--where'),
    );
}

function withChoice(command: Command): Command {
  return withFilter(command)
    .option('--id <id>', 'only this message; may be repeated', (id, ids: string[] = []) => [
      ...ids,
      id,
    ])
    .option('--all', 'every message')
    .hook('preAction', () => {
      const { id, media, where, all } = command.opts();
      if (!(id ?? media ?? where ?? all))
        throw new UsageError('Say which messages, with --id, --media, --where or --all.');
    });
}

function filterOf(command: Command) {
  const { media: mediaId, where: selector, held } = command.opts();
  return { mediaId, selector, state: held ? 'held' : 'waiting' } as const;
}

async function act(
  command: Command,
  verb: string,
  step: (body: MessageChoice) => Promise<Progress>,
): Promise<Result> {
  const { id: ids, media: mediaId, where: selector, all } = command.opts();
  const { toTheEnd } = await import('#contract');
  const count = await toTheEnd((cursor) => step({ ids, mediaId, selector, all, cursor }));
  return { value: { count }, text: `${verb} ${count} ${count === 1 ? 'message' : 'messages'}.` };
}

export function addBrowsing(parent: Command): void {
  const browse = withFilter(parent.command('browse <queue>'))
    .description('list messages in the order of delivery, without taking them')
    .option('--held', 'those in flight, instead of those that wait')
    .option(
      '--limit <number>',
      'how many at most',
      parsedAs('--limit', wholeNumber(1, 100_000)),
      20,
    );
  talksToLes(browse, async ({ les, api }, queue) => {
    const messages = await gather(
      (paging) =>
        les.call(api.listMessages, {
          params: { queue },
          query: { ...filterOf(browse), ...paging },
        }),
      browse.opts().limit,
    );
    return listing(messages, 'No messages.', {
      ID: ({ id }) => id,
      PRIORITY: ({ priority }) => priority,
      KIND: ({ kind }) => kind,
      MEDIA: ({ mediaName, mediaId }) => mediaName ?? mediaId,
      ...(browse.opts().held && {
        HOLDER: ({ heldBy }) => (heldBy ? `${heldBy.name} (${heldBy.pid})` : 'unknown'),
      }),
      FILE: ({ fault, subject }) => (fault ? `Cannot be read: ${fault}` : subject),
    });
  });

  const count = withFilter(parent.command('count <queue>'))
    .description('count the messages that match')
    .option('--held', 'those in flight, instead of those that wait');
  talksToLes(count, async ({ les, api }, queue) => {
    const { toTheEnd } = await import('#contract');
    const total = await toTheEnd((cursor) =>
      les.call(api.countMessages, { params: { queue }, query: { ...filterOf(count), cursor } }),
    );
    return { value: { count: total }, text: String(total) };
  });

  const show = parent
    .command('show <queue> <id>')
    .description('print one message whole, as a line that "les send" reads');
  talksToLes(show, async ({ les, api }, queue, id) => {
    const detail = await les.call(api.getMessage, { params: { queue, id } });
    return { value: detail, text: JSON.stringify(detail.message ?? detail.row) };
  });
}

export function addMessageActions(parent: Command): void {
  const move = withChoice(parent.command('move <queue> <to>')).description(
    'move waiting messages to another queue',
  );
  talksToLes(move, ({ les, api }, queue, to) =>
    act(move, 'Moved', (body) =>
      les.call(api.moveMessages, { params: { queue }, body: { ...body, to } }),
    ),
  );

  const rank = withChoice(parent.command('priority <queue>'))
    .argument(
      '<priority>',
      'higher goes first',
      parsedAs('The priority', wholeNumber(0, 2 ** 31 - 1)),
    )
    .description('change the priority of waiting messages');
  talksToLes(rank, ({ les, api }, queue, priority) =>
    act(rank, 'Changed', (body) =>
      les.call(api.reprioritizeMessages, {
        params: { queue },
        body: { ...body, priority: Number(priority) },
      }),
    ),
  );

  const release = withChoice(parent.command('release <queue>'))
    .description('put back held messages whose holder is unknown')
    .option('--claimed', 'also take them back from processes that Les knows');
  talksToLes(release, ({ les, api }, queue) =>
    act(release, 'Released', (body) =>
      les.call(api.releaseMessages, {
        params: { queue },
        body: { ...body, claimed: release.opts().claimed },
      }),
    ),
  );

  const purge = withChoice(parent.command('purge <queue>')).description(
    'delete waiting messages; their loads will end with errors',
  );
  talksToLes(purge, ({ les, api }, queue) =>
    act(purge, 'Purged', (body) => les.call(api.purgeMessages, { params: { queue }, body })),
  );
}
