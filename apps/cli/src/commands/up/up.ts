import { reportExit } from '#bus';
import { depotDirOf } from '../../data-folder/depots.js';
import { readCounts, saveCounts } from '../../data-folder/process-counts.js';
import { claimDataFolder, refuseIfClaimed } from '../../data-folder/running.js';
import { createLog } from '../../process/log.js';
import { whenAborted } from '../../process/stop-signal.js';
import { withTeardown } from '../../process/teardown.js';
import { printLine } from '../../process/terminal.js';
import { printBanner } from '../../services/banner.js';
import { sharedPartOf } from '../../services/bus-settings.js';
import { checkAddress } from '../../services/check-address.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { SUPERVISOR } from '../../supervisor/etl-process.js';
import { superviseEtls } from '../../supervisor/etls.js';
import { supervisePostgres } from '../../supervisor/postgres.js';
import { beginLoads, describeLoad } from './loads.js';
import { planEtls, processesIn } from './plan-etls.js';
import { createPool } from './pool.js';

/** Runs PostgreSQL, Les and the ETLs, and loads the paths, until `stop` aborts. */
export async function up(given: Settings, paths: string[], stop: AbortSignal): Promise<void> {
  // A second start would find the port in use too, but that is not the reason to give.
  await refuseIfClaimed(given.dataDir);
  await checkAddress(given);
  const saved = readCounts(given);
  const plan = await planEtls(given, saved);
  const log = createLog(given, 'les');
  if (given.databaseUrl)
    log.warn(
      'databaseUrl is set, but "les up" uses its own PostgreSQL. "les serve" would use that one.',
    );

  await withTeardown(async (defer) => {
    const runFile = await claimDataFolder(given.dataDir);
    defer(runFile.remove);
    // A count that the settings have overruled must not come back at a later start.
    saveCounts(given.dataDir, saved);
    const [postgres, { openServer }] = await Promise.all([
      supervisePostgres(given.dataDir, { log, stop, processes: processesIn(plan) }).then(
        (started) => {
          defer(started.close);
          return started;
        },
      ),
      import('../../services/open-server.js'),
    ]);
    if (stop.aborted) return;

    const settings = { ...given, databaseUrl: postgres.url, observe: false };
    const bus = openBusAs('les up', settings);
    defer(() => bus.close());
    // After a kill -9, what the last run's ETLs held would otherwise wait for their timeout.
    await reportExit(bus, { supervisor: SUPERVISOR }, { blame: false, reason: 'Les was stopped' });
    const supervisor = superviseEtls(settings, { bus, log, stop });
    const server = await openServer(settings, {
      bus,
      log,
      etls: plan.map(({ declaration }) => declaration),
      pool: createPool(plan, { settings, saved, db: bus.db, supervisor }),
      depotDir: depotDirOf(settings),
    });
    defer(() => server.stop());
    defer(supervisor.stop);
    runFile.update({ url: server.url, bus: sharedPartOf(settings) });
    if (stop.aborted) return;

    const loads = await beginLoads(server, bus.db, settings, paths);
    await printBanner(settings, server);
    loads.forEach((load) => printLine(describeLoad(load)));

    await Promise.all(plan.map(({ etl, count }) => supervisor.resize(etl, count)));
    server.onTimeout(({ etlId }) => supervisor.replace(etlId));
    await whenAborted(stop);
    log.info('Stopping');
  });
}
