import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describeError } from '#bus';
import { startServer } from '#server';
import { ensureToken } from '../../data-folder/token.js';
import { startPostgres } from '../../postgres/index.js';
import { createLog } from '../../process/log.js';
import { withTeardown } from '../../process/teardown.js';
import { printBanner } from '../../services/banner.js';
import { openBusAs } from '../../services/open-bus.js';
import { serverOptionsOf } from '../../services/server-options.js';
import type { Settings } from '../../settings/index.js';
import { superviseEtls } from '../../supervisor/etls.js';
import { runLab, type LabSize } from './lab.js';
import { ETLS } from './pipeline.js';
import { runThirdPartyLab, THIRD_PARTY_ETLS } from './third-party.js';

/** Runs a simulated lab on a scratch bus until `stop` aborts, and then removes all of it. */
export function demo(
  given: Settings,
  size: LabSize & { thirdParty?: boolean },
  stop: AbortSignal,
): Promise<void> {
  return withTeardown(async (defer) => {
    const dataDir = await mkdtemp(join(tmpdir(), 'les-demo-'));
    defer(() => rm(dataDir, { recursive: true, force: true, maxRetries: 5 }));
    const postgres = await startPostgres(join(dataDir, 'postgres'), { durable: false });
    defer(postgres.close);

    const settings = { ...given, dataDir, databaseUrl: postgres.url };
    const log = createLog(settings, 'les');
    const bus = openBusAs('les demo', settings);
    defer(() => bus.close());
    const token = settings.token ?? ensureToken(dataDir);
    const server = await startServer({
      ...serverOptionsOf(settings),
      ...{
        bus,
        log,
        token,
        etls: size.thirdParty ? THIRD_PARTY_ETLS : Object.values(ETLS),
        simulation: true,
      },
    });
    defer(() => server.stop());
    // The real one, so that the maintenance buttons do what they do on any bus.
    const supervisor = superviseEtls(settings, { bus, log, stop });
    defer(supervisor.stop);
    await supervisor.resize('maintenance', 1);

    const heading = 'Les is running a simulated lab. Ctrl-C stops it, and nothing is kept.';
    await printBanner(settings, server, heading);
    const onError = (error: unknown) =>
      log.error(`The simulation will try again: ${describeError(error)}`);
    if (size.thirdParty) await runThirdPartyLab(bus, size.batchTime / 4, stop, onError);
    else await runLab(size, { bus, server, log, etlTimeoutMs: settings.etlTimeout, stop });
  });
}
