import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { StartCommand } from '#server';
import type { BusSettings } from '../../services/bus-settings.js';
import { etlNames, findEtl } from '../../services/find-etl.js';
import { withoutPassword } from '../../services/without-password.js';
import { isModulePath } from '../../settings/etl-names.js';
import { BUS, EXPAND } from '../../settings/groups.js';
import { flagOf, SETTINGS, type SettingKey } from '../../settings/table.js';

/** For a POSIX shell, or on Windows for PowerShell, which takes curly quotes for quotes too. */
function quoted(word: string): string {
  if (process.platform === 'win32') return `'${word.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

function asFlagValue(value: unknown): string {
  if (typeof value !== 'object' || value === null) return String(value);
  return Object.entries(value)
    .map((pair) => pair.join('='))
    .join(',');
}

function flagsToJoin(settings: BusSettings): string {
  const keys: SettingKey[] = [...BUS.keys, ...EXPAND.keys, 'depotDir', 'dataDir'];
  if (settings.config !== join(settings.dataDir, 'settings.json')) keys.push('config');
  const flags = keys
    .filter((key) => !isDeepStrictEqual(settings[key], SETTINGS[key].fallback))
    .map((key) => `${flagOf(key)} ${quoted(asFlagValue(settings[key]))}`);
  return [`--database-url ${quoted(withoutPassword(settings.databaseUrl))}`, ...flags].join(' ');
}

/** `les etl` starts only built-in ETLs and commands by name, so any other needs the path of its module. */
export async function startCommands(settings: BusSettings): Promise<StartCommand> {
  const known = await Promise.all(etlNames(settings).map((name) => findEtl(name, settings)));
  const flags = flagsToJoin(settings);
  return ({ name, queue }, modulePath) => {
    if (modulePath) {
      const plain = isModulePath(modulePath) && !modulePath.startsWith('-');
      return `les etl ${quoted(plain ? modulePath : `./${modulePath}`)} ${flags}`;
    }
    if (!known.some(({ declaration }) => declaration.name === name && declaration.queue === queue))
      return undefined;
    return name.startsWith('-')
      ? `les etl ${flags} -- ${quoted(name)}`
      : `les etl ${quoted(name)} ${flags}`;
  };
}
