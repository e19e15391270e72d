import type { Command } from 'commander';
import { parsedAs } from '../settings/flags.js';
import { wholeNumber } from '../settings/values.js';
import { gather, listing, talksToLes } from '../client/action.js';

function namingRoute(command: Command): Command {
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

function routeOf(command: Command): { routeId: number; fileType: number; queue: string } {
  const [fileType, queue] = command.processedArgs;
  return { routeId: command.opts().configuration, fileType, queue };
}

export function addRoute(program: Command): void {
  const parent = program
    .command('route')
    .description('see and edit which messages go to which queues');

  talksToLes(parent.command('list').description('list the routes'), async ({ les, api }) =>
    listing(await gather((query) => les.call(api.listRoutes, { query })), 'No routes.', {
      CONFIGURATION: ({ routeId }) => routeId,
      TYPE: ({ fileType }) => fileType,
      QUEUE: ({ queue }) => queue,
      ETL: ({ etl }) => etl,
      SELECTOR: ({ selector }) => selector,
    }),
  );

  const set = namingRoute(parent.command('set'))
    .description('add a route, or replace its selector')
    .option('--where <selector>', 'only messages that match, such as "length > 1000000"');
  talksToLes(set, async ({ les, api }) => {
    const [params, selector = null] = [routeOf(set), set.opts().where];
    await les.call(api.saveRoute, { params, body: { selector } });
    return {
      value: { ...params, selector },
      text: `Type ${params.fileType} goes to ${params.queue}${selector ? ` where ${selector}` : ''}.`,
    };
  });

  const remove = namingRoute(parent.command('remove')).description(
    'remove a route; its queue stays',
  );
  talksToLes(remove, async ({ les, api }) => {
    const params = routeOf(remove);
    await les.call(api.removeRoute, { params });
    return { value: params, text: `Type ${params.fileType} no longer goes to ${params.queue}.` };
  });
}
