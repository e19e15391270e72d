import { openBus, type Bus, type BusOptions } from '#bus';
import { codecOf, type BusSettings } from './bus-settings.js';

/** Every setting that the bus sees, in every command. See also server-options.ts. */
export function busOptionsOf(settings: BusSettings): BusOptions {
  return {
    databaseUrl: settings.databaseUrl,
    schema: settings.busSchema,
    statusQueue: settings.statusQueue,
    maintenanceQueue: settings.maintenanceQueue,
    routeId: settings.routeId,
    codec: codecOf(settings),
    createQueues: !settings.observe,
  };
}

/** `name` shows in pg_stat_activity. */
export function openBusAs(name: string, settings: BusSettings, more?: Partial<BusOptions>): Bus {
  return openBus({ ...busOptionsOf(settings), name, ...more });
}
