import type { Command } from 'commander';
import { addSettings, CLIENT, settingsOf } from '../settings/index.js';
import { printJson } from '../process/terminal.js';

export function addStatus(program: Command): void {
  const command = program
    .command('status')
    .description('show the loads, ETLs and queues of a running Les')
    .option('--json', 'print JSON');
  addSettings(command, CLIENT).action(async ({ json }) => {
    const { reachLes } = await import('../client/index.js');
    const { fetchOverview, printOverview } = await import('../client/overview.js');
    const les = await reachLes(settingsOf(command));
    const overview = await fetchOverview(les);
    if (json) printJson(overview);
    else printOverview(les.url, overview);
    const { databaseError } = overview.status;
    if (databaseError) throw new Error(`Les cannot use its database: ${databaseError}`);
  });
}
