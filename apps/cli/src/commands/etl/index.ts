import type { Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { printLine } from '../../process/terminal.js';
import { findServedBus } from '../../services/bus-settings.js';
import { BUS, COMMANDS, DATABASE, DEPOTS, EXPAND, LOG } from '../../settings/groups.js';
import { addSettings, settingsOf } from '../../settings/index.js';
import { addProgramFlags, oneLineCommand } from './one-line.js';

const EXAMPLES = `
Examples:
  les etl identify
  les etl ./my-etl.js
  les etl ocr --stage 10 --types png,tif --output text -- tesseract {file} stdout`;

export function addEtl(program: Command): void {
  const command = program
    .command('etl')
    .description('run one ETL process')
    .argument(
      '<name>',
      'a built-in ETL such as identify, an entry of the setting commands, the path of a module whose default export is an ETL, or a name for the program',
    )
    .argument(
      '[program...]',
      'after --, a program and its arguments; {file} is the file and {out} a folder for children',
    )
    .addHelpText('after', EXAMPLES);
  addProgramFlags(command);
  addSettings(command, DATABASE, BUS, COMMANDS, LOG, DEPOTS, EXPAND).action(async (name, run) => {
    const oneLine = oneLineCommand(command, name, run);
    const settings = { ...settingsOf(command), ...(oneLine && { commands: [oneLine] }) };
    const { findRunnableEtl } = await import('../../services/find-etl.js');
    const { runUntilStopped } = await import('../../services/run-until-stopped.js');
    const bus = await findServedBus(settings).catch(async (error: unknown) => {
      // A wrong name is worth saying before a missing database.
      await findRunnableEtl(name, settings);
      throw error;
    });
    const etl = await findRunnableEtl(name, bus);
    await runUntilStopped(etl, bus, {
      stop: listenForStop(20_000).signal,
      onStart: (etlId) =>
        printLine(`${etl.declaration.name} (process ${process.pid}) has the ETL_ID ${etlId}`),
    });
  });
}
