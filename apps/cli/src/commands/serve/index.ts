import type { Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { UsageError } from '../../process/usage-error.js';
import { checkAddress } from '../../services/check-address.js';
import { ALERTS, BUS, DATABASE, LOG, MONITOR, SERVER } from '../../settings/groups.js';
import { addSettings, settingsOf, type SettingGroup } from '../../settings/index.js';

const HELP_FOOTER = `
--database-url is required. It starts no ETL: run "les etl NAME", or your own.
Run "les doctor" on the same database first. Only one monitor may take a bus's
status messages; beside another, use --observe.`;

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description('run Les and the dashboard on an existing PostgreSQL')
    .addHelpText('after', HELP_FOOTER);
  const own: SettingGroup = {
    heading: MONITOR.heading,
    keys: ['observe', 'builtInEtls', 'commands'],
  };
  addSettings(command, DATABASE, BUS, SERVER, own, MONITOR, ALERTS, LOG).action(async () => {
    const settings = settingsOf(command);
    const { databaseUrl } = settings;
    if (!databaseUrl) {
      throw new UsageError(
        'No database: give --database-url or LES_DATABASE_URL. "les up" brings its own.',
      );
    }
    await checkAddress(settings);
    const stop = listenForStop(20_000).signal;
    const { serve } = await import('./serve.js');
    await serve({ ...settings, databaseUrl }, stop);
  });
}
