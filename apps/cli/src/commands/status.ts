import type { Command } from '@commander-js/extra-typings';
import { withLes } from '../client/action.js';
import { printJson } from '../process/terminal.js';
import { addSettings, CLIENT } from '../settings/index.js';

export function addStatus(program: Command): void {
  const command = program
    .command('status')
    .description('show what needs a person, and the loads under way')
    .option('--all', 'list every unfinished load, process and queue')
    .option('--json', 'print JSON');
  addSettings(command, CLIENT).action(
    withLes(async ({ les }, { json, all = false }) => {
      const { fetchOverview } = await import('../client/overview.js');
      const { printOverview } = await import('../client/print-overview.js');
      const overview = await fetchOverview(les);
      if (json) printJson(overview);
      else printOverview(les.url, overview, all);
      const { databaseError } = overview.status;
      if (databaseError) throw new Error(`Les cannot use its database: ${databaseError}`);
    }),
  );
}
