import type { Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import {
  ALERTS,
  BUS,
  COMMANDS,
  DEPOTS,
  EXPAND,
  LOG,
  MONITOR,
  SERVER,
} from '../../settings/groups.js';
import { addSettings, settingsOf } from '../../settings/index.js';
import { checkPaths } from './check-paths.js';

const EXAMPLES = `
Examples:
  les up                                   open an empty dashboard
  les up /cases/laptop /cases/phone.zip    load two media
  les up --processes identify=4,./ocr.js=1 run more processes, and your own ETL`;

export function addUp(program: Command): void {
  const command = program
    .command('up')
    .description('run everything on this machine: PostgreSQL, Les, the dashboard and the ETLs')
    .argument('[path...]', 'a folder or a file to load; an unfinished load of it is carried on')
    .addHelpText('after', EXAMPLES);
  const processes = { ...COMMANDS, keys: [...COMMANDS.keys, 'processes' as const] };
  addSettings(command, SERVER, processes, MONITOR, ALERTS, BUS, LOG, DEPOTS, EXPAND).action(
    async (given) => {
      const settings = settingsOf(command);
      const paths = await checkPaths(given);
      const stop = listenForStop(60_000).signal;
      const { up } = await import('./up.js');
      await up(settings, paths, stop);
    },
  );
}
