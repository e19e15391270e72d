import type { Command } from '@commander-js/extra-typings';
import { listenForStop } from '../process/stop-signal.js';
import { printLine } from '../process/terminal.js';
import { findBus } from '../services/bus-settings.js';
import { addSettings, BUS, DATABASE, DEPOTS, EXPAND, LOG, settingsOf } from '../settings/index.js';

export function addEtl(program: Command): void {
  const command = program
    .command('etl')
    .description('run one ETL process')
    .argument(
      '<name>',
      'a built-in ETL, such as load or identify, or the path of a module whose default export is an ETL',
    );
  addSettings(command, DATABASE, BUS, LOG, DEPOTS, EXPAND).action(async (name) => {
    const settings = settingsOf(command);
    const { findEtl } = await import('../services/find-etl.js');
    const { runUntilStopped } = await import('../services/run-until-stopped.js');
    // A wrong name is worth saying before a missing database.
    await findEtl(name, settings.maintenanceQueue);
    const bus = await findBus(settings);
    const etl = await findEtl(name, bus.maintenanceQueue);
    await runUntilStopped(etl, bus, {
      stop: listenForStop(20_000).signal,
      onStart: (etlId) =>
        printLine(`${etl.declaration.name} (process ${process.pid}) has the ETL_ID ${etlId}`),
    });
  });
}
