import { pause } from '#base';
import { isOutage, isRefusal, sqlState, type Bus } from '#bus';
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

const RETRY_MS = 1000;

function pointToDoctor(cause: Error): never {
  if (!sqlState(cause) && !isRefusal(cause)) throw cause;
  const advice = '"les doctor" with the same --database-url says how to fix it.';
  throw new Error(`The database refused Les: ${cause.message}. ${advice}`, { cause });
}

/** A database that was down at the start may refuse Les when it comes up, which is as much an error. */
async function untilAdmitted({ db }: Bus, stop: AbortSignal): Promise<void> {
  while (!stop.aborted) {
    try {
      await db.query('SELECT');
      return;
    } catch (error) {
      if (!isOutage(error)) pointToDoctor(error as Error);
      await pause(RETRY_MS, stop);
    }
  }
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
    await Promise.race([untilAdmitted(bus, stop), whenAborted(stop)]);
    await whenAborted(stop);
    log.info('Stopping');
  });
}
