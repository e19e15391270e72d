import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../../client/action.js';
import { addBrowsing, addMessageActions } from './messages.js';
import { addQueueSettings } from './settings.js';

const ON_A_WHOLE_QUEUE = [
  ['pause', 'pauseQueue', 'stop consumers from taking messages; senders go on', 'is paused'],
  ['resume', 'resumeQueue', 'let consumers take messages again', 'is running'],
  ['exclude', 'excludeQueue', 'make a queue no part of any load', 'is no part of any load'],
  ['include', 'includeQueue', 'make it part of loads again', 'is part of loads'],
  ['create', 'createQueue', 'create a queue, unless it is there', 'exists'],
  ['delete', 'deleteQueue', 'drop an empty queue that nothing uses', 'is gone'],
] as const;

export function addQueue(program: Command): void {
  const parent = program.command('queue').description('browse, pause, purge and configure queues');

  addClientFlags(parent.command('list').description('list the queues, as last measured')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listQueues), 'No queue has been measured yet.', {
        QUEUE: ({ name }) => name,
        WAITING: ({ waiting, estimated, unreadable }) =>
          unreadable ? 'unreadable' : `${estimated ? '~' : ''}${waiting}`,
        'IN FLIGHT': ({ inFlight, unreadable }) => (unreadable ? null : inFlight),
        'IN/S': ({ inRate }) => inRate,
        'OUT/S': ({ outRate }) => outRate,
        CONSUMERS: ({ consumers, idleConsumers }) =>
          consumers > 0 ? `${consumers} (${idleConsumers} waiting)` : 0,
        STATE: ({ paused, excluded, waiting, maxLength }) =>
          paused
            ? 'paused'
            : waiting >= (maxLength ?? Infinity)
              ? 'full'
              : excluded
                ? 'excluded'
                : '',
        OLDEST: ({ waiting, oldestSeconds }) =>
          waiting === 0 ? null : oldestSeconds === null ? 'unknown' : `${oldestSeconds}s`,
      }),
    ),
  );
  addBrowsing(parent);
  addMessageActions(parent);
  for (const [name, route, about, outcome] of ON_A_WHOLE_QUEUE) {
    addClientFlags(parent.command(`${name} <queue>`).description(about)).action(
      withLes(async ({ les, routes }, queue) => {
        await les.call(routes[route], { params: { queue } });
        return { value: { queue }, text: `The queue ${queue} ${outcome}.` };
      }),
    );
  }
  addQueueSettings(parent);
}
