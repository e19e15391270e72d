import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, listing, withLes } from '../client/action.js';

export function addBridge(program: Command): void {
  const parent = program
    .command('bridge')
    .description('copy what is sent to one queue into another, here or on a second bus');

  addClientFlags(parent.command('list').description('list the bridges')).action(
    withLes(async ({ les, routes }) =>
      listing(await les.all(routes.listBridges), 'No bridges.', {
        BRIDGE: ({ name }) => name,
        FROM: ({ source }) => source,
        TO: ({ target }) => target,
        BUS: ({ bus }) => bus,
        SELECTOR: ({ selector }) => selector,
        TROUBLE: ({ trouble }) => trouble,
      }),
    ),
  );

  const set = parent
    .command('set <name> <from> <to>')
    .description('add a bridge, or replace the one of this name')
    .option('--where <selector>', 'only messages that match, such as "length > 1000000"')
    .option('--bus <name>', 'the second bus, by its name in the server\'s setting "buses"');
  addClientFlags(set).action(
    withLes(async ({ les, routes }, name, source, target, flags) => {
      const { where: selector = null, bus = null } = flags;
      const body = { source, target, bus, selector };
      await les.call(routes.saveBridge, { params: { name }, body });
      return {
        value: { name, ...body },
        text: `What is sent to ${source} is copied to ${target}${bus ? ` on ${bus}` : ''}${selector ? ` where ${selector}` : ''}.`,
      };
    }),
  );

  addClientFlags(parent.command('remove <name>').description('remove a bridge')).action(
    withLes(async ({ les, routes }, name) => {
      await les.call(routes.removeBridge, { params: { name } });
      return { value: { name }, text: `Removed the bridge ${name}.` };
    }),
  );
}
