import { InvalidArgumentError, Option, type CommandUnknownOpts } from '@commander-js/extra-typings';
import { Repeated, shown } from './collections.js';
import { FILES, type SettingGroup } from './groups.js';
import { readValue, resolveSettings, type Resolved } from './resolve.js';
import { flagOf, SETTINGS, type Setting, type SettingKey, type Settings } from './table.js';
import type { ValueType } from './values.js';

class SettingFlag extends Option<string> {}

function flagFor(key: SettingKey) {
  const { type, about, fallback }: Setting = SETTINGS[key];
  const hasDefault = typeof fallback === 'string' || typeof fallback === 'number';
  const flag = new SettingFlag(
    type.placeholder ? `${flagOf(key)} <${type.placeholder}>` : flagOf(key),
    about +
      (type.repeats ? '; may be repeated' : '') +
      (hasDefault ? ` (default: ${String(shown(type, fallback))})` : ''),
  );
  if (type.repeats)
    flag.argParser((value, before?: Repeated) => new Repeated([...(before?.values ?? []), value]));
  return flag;
}

/** Gives a command the flags of these settings, and `--data-dir` and `--config`. */
export function addSettings<C extends CommandUnknownOpts>(
  command: C,
  ...groups: SettingGroup[]
): C {
  for (const { heading, keys } of [...groups, FILES]) {
    for (const key of keys) {
      if (command.options.some(({ long }) => long === flagOf(key))) continue;
      command.addOption(flagFor(key).helpGroup(`${heading}:`));
    }
  }
  return command;
}

export function resolveFor(command: CommandUnknownOpts): Resolved {
  const keys = command.options
    .filter((option) => option instanceof SettingFlag)
    .map((option) => option.attributeName());
  return resolveSettings(Object.fromEntries(keys.map((key) => [key, command.getOptionValue(key)])));
}

/** Every setting, as it stands for a command whose arguments have been parsed. */
export function settingsOf(command: CommandUnknownOpts): Settings {
  const { settings, sources } = resolveFor(command);
  return { ...settings, sources };
}

/** Reads a flag that belongs to one command, and is no setting, the way a setting is read. */
export function parsedAs<T>(flag: string, type: ValueType<T>): (given: string) => T {
  return (given) => readValue(type, given, flag);
}

/** As `parsedAs` with `wholeNumber`, but commander words the refusal. */
export function wholeNumberFrom(least: number, most: number): (given: string) => number {
  return (given) => {
    if (/^\d+$/.test(given) && Number(given) >= least && Number(given) <= most)
      return Number(given);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}
