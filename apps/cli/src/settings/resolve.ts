import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { didYouMean, UsageError } from '../process/usage-error.js';
import { readSettingsFile } from './file.js';
import {
  flagOf,
  SETTING_KEYS,
  SETTINGS,
  variableOf,
  type SettingKey,
  type Settings,
} from './table.js';
import type { ValueType } from './values.js';

type Source = 'flag' | 'variable' | 'file' | 'default';

export interface Resolved {
  settings: Settings;
  sources: Record<SettingKey, Source>;
}

type Layer = Partial<Record<SettingKey, unknown>>;

/** Kubernetes makes the first two sorts for a service named les or les-…. The last are the test suite's. */
const NOT_SETTINGS = /^LES_((\w+_)?(SERVICE_|PORT_\d)|TEST_)/;
/** It also sets the service's own `…_PORT`, which only its value tells from a setting. */
const SERVICE_PORT = /^LES_(\w+_)?PORT=(tcp|udp|sctp):\/\//;

export function readValue<T>(
  type: ValueType<T>,
  given: unknown,
  calledBy: string,
  relativeTo = process.cwd(),
): T {
  try {
    return type.read(given, relativeTo);
  } catch (cause) {
    throw new UsageError(`${calledBy} ${(cause as Error).message}`, { cause });
  }
}

function read(key: SettingKey, given: unknown, calledBy: string, relativeTo?: string) {
  return [key, readValue<unknown>(SETTINGS[key].type, given, calledBy, relativeTo)] as const;
}

function fromFlags(flags: Layer): Layer {
  const given = SETTING_KEYS.filter((key) => flags[key] !== undefined);
  return Object.fromEntries(given.map((key) => read(key, flags[key], flagOf(key))));
}

/** An empty variable counts as unset, which is what a compose file makes of a missing one. */
function fromVariables(variables: NodeJS.ProcessEnv): Layer {
  const given = Object.entries(variables).filter(
    ([name, value]) =>
      name.startsWith('LES_') &&
      value &&
      !NOT_SETTINGS.test(name) &&
      !SERVICE_PORT.test(`${name}=${value}`),
  );
  return Object.fromEntries(
    given.map(([name, value]) => {
      const key = SETTING_KEYS.find((known) => variableOf(known) === name);
      if (key) return read(key, value, name);
      const hint = didYouMean(name, SETTING_KEYS.map(variableOf));
      throw new UsageError(`The variable ${name} is not a setting.${hint}`);
    }),
  );
}

function fromFile(file: string): Layer {
  return Object.fromEntries(
    [...readSettingsFile(file)]
      .filter(([, { given }]) => given !== null)
      .map(([key, { given, at }]) => read(key, given, `${at}: "${key}"`, dirname(file))),
  );
}

/** Flag beats variable beats file beats default. Even a value that is beaten must be right. */
export function resolveSettings(flags: Layer, variables = process.env): Resolved {
  const defaults: Layer = Object.fromEntries(
    SETTING_KEYS.map((key) => [key, SETTINGS[key].fallback]),
  );
  const [flag, variable] = [fromFlags(flags), fromVariables(variables)];
  const early = { ...defaults, ...variable, ...flag } as Settings;
  const usual = join(early.dataDir, 'settings.json');
  const config = early.config ?? (existsSync(usual) ? usual : undefined);
  const file = config ? fromFile(config) : {};

  const sourceOf = (key: SettingKey) =>
    Object.entries({ flag, variable, file }).find(([, layer]) => key in layer)?.[0] ?? 'default';
  return {
    settings: { ...defaults, ...file, ...variable, ...flag, config } as Settings,
    sources: Object.fromEntries(SETTING_KEYS.map((key) => [key, sourceOf(key)])),
  } as Resolved;
}
