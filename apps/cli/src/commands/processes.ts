import type { Command } from '@commander-js/extra-typings';
import { plural } from '#base';
import type { EtlProcesses } from '#contract';
import { addClientFlags, listing, withLes } from '../client/action.js';
import { wholeNumberFrom } from '../settings/flags.js';

const EXAMPLES = `
Examples:
  les processes               each ETL's backlog, rate and time to drain
  les processes identify      its count, or under "les serve" the command that starts one
  les processes identify 4    run four, under "les up"`;

function describe({ name, count, most, command }: EtlProcesses): string {
  if (count === null)
    return (
      command ??
      `Les does not run ${name}, and knows no command for it. Under "les serve", give its --module.`
    );
  return `Les runs ${plural(count, 'process', 'processes')} of ${name}, and has room for ${most}.`;
}

export function addProcesses(program: Command): void {
  const command = program
    .command('processes')
    .description("show each ETL's backlog, or set how many processes of one run")
    .argument('[etl]', "the ETL's name")
    .argument('[count]', 'how many processes "les up" is to run', wholeNumberFrom(0, 1_000_000))
    .option('--queue <name>', 'its queue, if several ETLs have that name')
    .option('--module <path>', 'its module, for the command that starts one under "les serve"')
    .addHelpText('after', EXAMPLES);
  addClientFlags(command).action(
    withLes(async ({ les, routes }, name, count, { queue, module }) => {
      if (name !== undefined) {
        const which = { params: { name }, query: { queue } };
        const value = await (count === undefined
          ? les.call(routes.getProcesses, { ...which, query: { queue, module } })
          : les.call(routes.setProcesses, { ...which, body: { count } }));
        return { value, text: describe(value) };
      }
      const registry = await les.all(routes.listRegistry);
      const etls = (await les.all(routes.listBacklogs)).map((etl) => {
        const entry = registry.find(({ name, queue }) => name === etl.name && queue === etl.queue);
        return { ...etl, processes: entry?.processes ?? null };
      });
      return listing(etls, 'No ETL has been registered and measured yet.', {
        ETL: ({ name }) => name,
        QUEUE: ({ queue }) => queue,
        PROCESSES: ({ processes }) => processes,
        BACKLOG: ({ backlog, estimated }) => `${estimated ? '~' : ''}${backlog}`,
        'DONE/S': ({ rate }) => rate,
        'SECONDS TO DRAIN': ({ drainSeconds }) => drainSeconds ?? 'unknown',
      });
    }),
  );
}
