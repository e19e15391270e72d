import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../client/action.js';
import { parsedAs } from '../settings/index.js';
import { wholeNumber } from '../settings/values.js';

function addRouteArguments(command: Command) {
  return command
    .argument('<type>', 'the number of a file type', parsedAs('The type', wholeNumber(0, 0xffff)))
    .argument('<queue>')
    .option(
      '--configuration <number>',
      'the load configuration (route_id)',
      parsedAs('--configuration', wholeNumber(0, 2 ** 32 - 1)),
      0,
    );
}

export function addRoute(program: Command): void {
  const parent = program
    .command('route')
    .description('see and edit which messages go to which queues');

  addClientFlags(parent.command('list').description('list the routes')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listRoutes), 'No routes.', {
        CONFIGURATION: ({ routeId }) => routeId,
        TYPE: ({ fileType }) => fileType,
        QUEUE: ({ queue }) => queue,
        ETL: ({ etl }) => etl,
        SELECTOR: ({ selector }) => selector,
      }),
    ),
  );

  const set = addRouteArguments(parent.command('set'))
    .description('add a route, or replace its selector')
    .option('--where <selector>', 'only messages that match, such as "length > 1000000"');
  addClientFlags(set).action(
    withLes(async ({ les, routes }, fileType, queue, { configuration, where: selector = null }) => {
      const params = { routeId: configuration, fileType, queue };
      await les.call(routes.saveRoute, { params, body: { selector } });
      return {
        value: { ...params, selector },
        text: `Type ${fileType} goes to ${queue}${selector ? ` where ${selector}` : ''}.`,
      };
    }),
  );

  const remove = addRouteArguments(parent.command('remove')).description(
    'remove a route; its queue stays',
  );
  addClientFlags(remove).action(
    withLes(async ({ les, routes }, fileType, queue, { configuration }) => {
      const params = { routeId: configuration, fileType, queue };
      await les.call(routes.removeRoute, { params });
      return { value: params, text: `Type ${fileType} no longer goes to ${queue}.` };
    }),
  );
}
