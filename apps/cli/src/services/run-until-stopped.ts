import { ETL_POOL, type InHand } from '#bus';
import { runEtl } from '#etl';
import type { BuiltInEtl } from '#etls';
import * as mediaDirectory from '#media-directory';
import { depotDirOf } from '../data-folder/depots.js';
import { makeDataPrivate } from '../data-folder/make-private.js';
import { createLog } from '../process/log.js';
import { whenAborted } from '../process/stop-signal.js';
import type { BusSettings } from './bus-settings.js';
import { openBusAs } from './open-bus.js';

interface RunOptions {
  stop: AbortSignal;
  supervisor?: string;
  onInHand?: (held: InHand | null) => void;
  /** Called before the ETL has claimed anything. */
  onStart: (etlId: string) => void;
}

/** Runs one ETL in this process. Fails if it cannot start. */
export async function runUntilStopped(
  etl: BuiltInEtl,
  settings: BusSettings,
  { stop, supervisor, onInHand, onStart }: RunOptions,
): Promise<void> {
  const { dataDir, expandDepth, expandRatio, expandMebibytes } = settings;
  const depotDir = depotDirOf(settings);
  const definition = await etl.create({ dataDir, depotDir }, mediaDirectory);
  const log = createLog(settings, definition.name);
  // A supervisor has done it already.
  if (!supervisor) await makeDataPrivate(dataDir, log);
  if (stop.aborted) return;
  const bus = openBusAs(`les etl ${definition.name}`, settings, ETL_POOL);
  const running = runEtl(definition, {
    bus,
    supervisor,
    onInHand,
    ...{ depotDir, expandDepth, expandRatio, expandMebibytes },
    log,
  });
  onStart(running.etlId);
  await Promise.race([running.done, whenAborted(stop).then(() => running.stop())]);
}
