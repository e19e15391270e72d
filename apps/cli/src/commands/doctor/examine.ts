import { describeError, type Bus } from '#bus';
import type { Assumption, Page } from '#contract';
import { UsageError } from '../../process/usage-error.js';
import { findBus } from '../../services/bus-settings.js';
import { openBusAs } from '../../services/open-bus.js';
import type { Settings } from '../../settings/index.js';
import { checkAssumptions, checkTakingCharge, readAssumptions } from './assumptions.js';
import { checkConsumers } from './consumers.js';
import { checkDepots } from './depots.js';
import { checkDurability } from './durability.js';
import { fail, warn, type Finding } from './finding.js';
import { checkFolders } from './folders.js';
import { checkIndexes } from './indexes.js';
import { checkPrograms } from './programs.js';
import { checkQueues } from './queues.js';
import { checkRights } from './rights.js';
import { checkConnection, checkRoom, checkServer, explainRefusal } from './server.js';
import { readSite } from './site.js';
import { readServer, type Server } from './store.js';

export type Result = Finding & { check: string };

async function* run(check: string, look: () => Finding[] | Promise<Finding[]>) {
  try {
    for (const finding of await look()) yield { check, ...finding };
  } catch (error) {
    yield { check, ...fail(`Could not check: ${describeError(error)}`) };
  }
}

async function* examineBus(bus: Bus, settings: Settings, watchMs: number): AsyncGenerator<Result> {
  let server: Server;
  try {
    server = await readServer(bus.db);
  } catch (error) {
    yield { check: 'connection', ...explainRefusal(error) };
    return;
  }
  yield* run('connection', () => checkConnection(server));
  yield* run('server', () => checkServer(server));
  yield* run('server', () => checkRoom(server));
  yield* run('server', () => checkDurability(bus, server));
  const site = await readSite(bus, settings, server);
  yield* run('rights', () => checkRights(site));
  yield* run('queues', () => checkQueues(site));
  yield* run('indexes', () => checkIndexes(site));
  yield* run('depots', () => checkDepots(site));
  yield* run('assumptions', () => checkAssumptions(site));
  yield* run('mode', () => checkTakingCharge(site));
  yield* run('consumers', () => checkConsumers(site, watchMs));
}

/** Looks at everything that Les depends on, and changes nothing. */
export async function* examine(given: Settings, watchMs: number): AsyncGenerator<Result> {
  const settings = await findBus(given).catch((error: unknown) => {
    if (!(error instanceof UsageError)) throw error;
  });
  yield* run('folders', () => checkFolders(settings ?? given));
  yield* run('programs', checkPrograms);
  if (!settings) {
    const fix = 'Give --database-url, or start "les up" on this data folder.';
    yield { check: 'connection', ...warn('No database was checked.', fix) };
    return;
  }
  let bus: Bus;
  try {
    bus = openBusAs('les doctor', settings);
  } catch (error) {
    yield { check: 'connection', ...explainRefusal(error) };
    return;
  }
  try {
    yield* examineBus(bus, settings, watchMs);
  } finally {
    await bus.close();
  }
}

/** The assumptions alone, with no path, name or contents. */
export async function anonymousReport(given: Settings): Promise<Page<Assumption>> {
  const settings = await findBus(given);
  const bus = openBusAs('les doctor', settings);
  try {
    const site = await readSite(bus, settings, await readServer(bus.db));
    return { items: (await readAssumptions(site, true)).items, next: null };
  } finally {
    await bus.close();
  }
}
