import { sqlState } from '#bus';
import { writeRunFile } from '../../data-folder/running.js';
import { createLog } from '../../process/log.js';
import { whenAborted } from '../../process/stop-signal.js';
import { withTeardown } from '../../process/teardown.js';
import { printBanner } from '../../services/banner.js';
import { sharedPartOf, type BusSettings } from '../../services/bus-settings.js';
import { neededEtls } from '../../services/find-etl.js';
import { openBusAs } from '../../services/open-bus.js';
import { openServer } from '../../services/open-server.js';
import { startCommands } from './start-command.js';

function pointToDoctor(cause: Error): never {
  if (!sqlState(cause)) throw cause;
  const advice = '"les doctor" with the same --database-url says how to fix it.';
  throw new Error(`The database refused Les: ${cause.message}. ${advice}`, { cause });
}

/** Runs Les and the dashboard on someone else's database, until `stop` aborts. */
export function serve(settings: BusSettings, stop: AbortSignal): Promise<void> {
  return withTeardown(async (defer) => {
    const runFile = await writeRunFile(settings.dataDir, 'serve');
    defer(runFile.remove);
    const bus = openBusAs('les serve', settings);
    defer(() => bus.close());
    const log = createLog(settings, 'les');
    const etls = await neededEtls(settings);
    const startCommand = await startCommands(settings);
    const server = await openServer(settings, { bus, log, etls, startCommand }).catch(
      pointToDoctor,
    );
    defer(() => server.stop());
    runFile.update({ url: server.url, served: sharedPartOf(settings) });
    await printBanner(settings, server);
    await whenAborted(stop);
    log.info('Stopping');
  });
}
