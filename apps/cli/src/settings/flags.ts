import { Option, type Command } from 'commander';
import { Repeated, shown } from './collections.js';
import { FILES, type SettingGroup } from './groups.js';
import { readValue, resolveSettings, type Resolved } from './resolve.js';
import { flagOf, SETTINGS, type Setting, type SettingKey, type Settings } from './table.js';
import type { ValueType } from './values.js';

class SettingFlag extends Option {}

function flagFor(key: SettingKey): Option {
  const { type, about, fallback }: Setting = SETTINGS[key];
  const hasDefault = typeof fallback === 'string' || typeof fallback === 'number';
  const flag = new SettingFlag(
    type.placeholder ? `${flagOf(key)} <${type.placeholder}>` : flagOf(key),
    about +
      (type.repeats ? '; may be repeated' : '') +
      (hasDefault ? ` (default: ${shown(type, fallback)})` : ''),
  );
  if (!type.repeats) return flag;
  return flag.argParser(
    (value, before?: Repeated) => new Repeated([...(before?.values ?? []), value]),
  );
}

/** Gives a command the flags of these settings, and `--data-dir` and `--config`. */
export function addSettings(command: Command, ...groups: SettingGroup[]): Command {
  for (const { heading, keys } of [...groups, FILES]) {
    for (const key of keys) {
      if (command.options.some(({ long }) => long === flagOf(key))) continue;
      command.addOption(flagFor(key).helpGroup(`${heading}:`));
    }
  }
  return command;
}

export function resolveFor(command: Command): Resolved {
  const keys = command.options
    .filter((option) => option instanceof SettingFlag)
    .map((option) => option.attributeName());
  return resolveSettings(Object.fromEntries(keys.map((key) => [key, command.getOptionValue(key)])));
}

/** Every setting, as it stands for a command whose arguments have been parsed. */
export function settingsOf(command: Command): Settings {
  const { settings, sources } = resolveFor(command);
  return { ...settings, sources };
}

/** Reads a flag that belongs to one command, and is no setting, the way a setting is read. */
export function parsedAs<T>(flag: string, type: ValueType<T>): (given: string) => T {
  return (given) => readValue(type, given, flag);
}
