import { isDeepStrictEqual } from 'node:util';
import { createCodec, type Codec } from '#codec';
import { findRunning } from '../data-folder/running.js';
import { UsageError } from '../process/usage-error.js';
import { BUS, EXPAND, type Settings } from '../settings/index.js';
import { SETTINGS, type SettingKey } from '../settings/table.js';
import { withoutPassword } from './without-password.js';

export type BusSettings = Settings & { databaseUrl: string };

export function codecOf({ fileTypes, guidOrder }: Settings): Codec {
  return createCodec({ fileTypes, guidOrder });
}

/** What another process must know to join this bus. */
export function sharedPartOf(settings: BusSettings): Partial<Settings> {
  const keys: SettingKey[] = [
    'databaseUrl',
    'depotDir',
    'commands',
    'readOnly',
    ...BUS.keys,
    ...EXPAND.keys,
  ];
  return Object.fromEntries(keys.map((key) => [key, settings[key]]));
}

function filledFrom(shared: Partial<Settings>, settings: Settings): BusSettings {
  const unset = (key: SettingKey) => isDeepStrictEqual(settings[key], SETTINGS[key].fallback);
  const taken = Object.entries(shared).filter(([key]) => unset(key as SettingKey));
  return { ...settings, ...Object.fromEntries(taken) } as BusSettings;
}

/**
 * The command that the dashboard shows names the database without its password. The data folder's
 * `les serve` on that same bus supplies the password, and its commands.
 */
export async function findServedBus(settings: Settings): Promise<BusSettings> {
  const { databaseUrl } = settings;
  if (!databaseUrl) return findBus(settings);
  // The data folder may be another user's, and the command then stands on its own.
  const running = await findRunning(settings.dataDir).catch(() => []);
  const served = running.find(
    ({ served }) =>
      served?.databaseUrl &&
      withoutPassword(served.databaseUrl) === databaseUrl &&
      served.busSchema === settings.busSchema,
  )?.served;
  if (!served) return { ...settings, databaseUrl };
  return filledFrom(
    { databaseUrl: served.databaseUrl, commands: served.commands },
    { ...settings, databaseUrl: undefined },
  );
}

/** Without `--database-url`, the bus is that of the data folder's `les up`, as it was set up. */
export async function findBus(settings: Settings): Promise<BusSettings> {
  if (settings.databaseUrl) return settings as BusSettings;
  const shared = (await findRunning(settings.dataDir)).find(({ bus }) => bus)?.bus;
  if (!shared) {
    throw new UsageError(
      `No database: give --database-url, or start "les up" on the data folder ${settings.dataDir}.`,
    );
  }
  return filledFrom(shared, settings);
}
