import { ETL_POOL, openBus, type Bus } from '#bus';
import { createCodec, type CodecOptions } from '#codec';

/** The settings of `les etl` that say which bus to join. They must agree with those of Les. */
export interface BusSettings extends Pick<CodecOptions, 'fileTypes' | 'guidOrder'> {
  /** The default is `LES_DATABASE_URL`. */
  databaseUrl?: string;
  /** The schema that holds the queues. The default is `public`. */
  busSchema?: string;
  /** The default is `les`. */
  statusQueue?: string;
  /** The default is `maintenance`. */
  maintenanceQueue?: string;
  /** The load configuration of its routes, unless the definition names one. The default is 0. */
  routeId?: number;
}

const NAMES = ['busSchema', 'statusQueue', 'maintenanceQueue'] as const;
/** PostgreSQL cuts a longer name without a word. */
const MAX_NAME_BYTES = 63;

function check(etl: string, settings: BusSettings): void {
  for (const key of NAMES) {
    const name: unknown = settings[key];
    if (name === undefined) continue;
    if (typeof name !== 'string' || name === '' || Buffer.byteLength(name) > MAX_NAME_BYTES)
      throw new Error(
        `The ${key} of the ETL ${etl} must be a name of 1 to ${MAX_NAME_BYTES} bytes`,
      );
  }
  const { routeId = 0, fileTypes } = settings;
  if (!Number.isInteger(routeId) || routeId < 0 || routeId >= 2 ** 31)
    throw new Error(`The routeId of the ETL ${etl} must be a whole number from 0 to 2147483647`);
  if (Array.isArray(fileTypes))
    throw new Error(
      `The option fileTypes renumbers control messages, as in { tag: 900 }. The types that ${etl} takes belong in its definition.`,
    );
}

export function openOwnBus(etl: string, settings: BusSettings): Bus {
  const { databaseUrl = process.env.LES_DATABASE_URL, fileTypes, guidOrder } = settings;
  if (!databaseUrl) throw new Error(`The ETL ${etl} needs a databaseUrl, or LES_DATABASE_URL`);
  check(etl, settings);
  return openBus({
    databaseUrl,
    schema: settings.busSchema,
    statusQueue: settings.statusQueue,
    maintenanceQueue: settings.maintenanceQueue,
    routeId: settings.routeId,
    codec: createCodec({ fileTypes, guidOrder }),
    name: `les etl ${etl}`,
    ...ETL_POOL,
  });
}

/** A bus that is given has its settings already, so these would be ignored. */
export function refuseBusSettings(etl: string, settings: BusSettings): void {
  const keys = [...NAMES, 'routeId', 'fileTypes', 'guidOrder'] as const;
  const given = keys.find((key) => settings[key] !== undefined);
  if (given) throw new Error(`The ETL ${etl} was given both a bus and ${given}: give only one`);
}
