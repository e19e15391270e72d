import type { Command } from 'commander';
import { gather, listing, talksToLes } from '../client/action.js';

export function addBridge(program: Command): void {
  const parent = program
    .command('bridge')
    .description('copy what is sent to one queue into another, here or on a second bus');

  talksToLes(parent.command('list').description('list the bridges'), async ({ les, api }) =>
    listing(await gather((query) => les.call(api.listBridges, { query })), 'No bridges.', {
      BRIDGE: ({ name }) => name,
      FROM: ({ source }) => source,
      TO: ({ target }) => target,
      BUS: ({ bus }) => bus,
      SELECTOR: ({ selector }) => selector,
      TROUBLE: ({ trouble }) => trouble,
    }),
  );

  const set = parent
    .command('set <name> <from> <to>')
    .description('add a bridge, or replace the one of this name')
    .option('--where <selector>', 'only messages that match, such as "length > 1000000"')
    .option('--bus <name>', 'the second bus, by its name in the server\'s setting "buses"');
  talksToLes(set, async ({ les, api }, name, source, target) => {
    const { where: selector = null, bus = null } = set.opts();
    const body = { source, target, bus, selector };
    await les.call(api.saveBridge, { params: { name }, body });
    return {
      value: { name, ...body },
      text: `What is sent to ${source} is copied to ${target}${bus ? ` on ${bus}` : ''}${selector ? ` where ${selector}` : ''}.`,
    };
  });

  talksToLes(
    parent.command('remove <name>').description('remove a bridge'),
    async ({ les, api }, name) => {
      await les.call(api.removeBridge, { params: { name } });
      return { value: { name }, text: `Removed the bridge ${name}.` };
    },
  );
}
