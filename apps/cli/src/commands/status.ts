import type { Command } from '@commander-js/extra-typings';
import { withLes } from '../client/action.js';
import { printJson } from '../process/terminal.js';
import { addSettings, CLIENT } from '../settings/index.js';

export function addStatus(program: Command): void {
  const command = program
    .command('status')
    .description('show the loads, ETLs and queues of a running Les')
    .option('--json', 'print JSON');
  addSettings(command, CLIENT).action(
    withLes(async ({ les }, { json }) => {
      const { fetchOverview, printOverview } = await import('../client/overview.js');
      const overview = await fetchOverview(les);
      if (json) printJson(overview);
      else printOverview(les.url, overview);
      const { databaseError } = overview.status;
      if (databaseError) throw new Error(`Les cannot use its database: ${databaseError}`);
    }),
  );
}
