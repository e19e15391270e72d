import type { Command } from '@commander-js/extra-typings';
import { printJson, printLine, printTable } from '../process/terminal.js';
import { findBus } from '../services/bus-settings.js';
import { shown } from '../settings/collections.js';
import { addSettings, resolveFor } from '../settings/index.js';
import { SETTING_KEYS, SETTINGS, type Setting } from '../settings/table.js';

export function addConfig(program: Command): void {
  const command = program
    .command('config')
    .description('print every setting, with its value and where that came from')
    .option('--json', 'print JSON')
    .option('--print-database-url', 'print only the URL of the database, with its password');
  addSettings(command, { heading: 'Settings', keys: SETTING_KEYS }).action(
    async ({ json, printDatabaseUrl }) => {
      const { settings, sources } = resolveFor(command);
      if (printDatabaseUrl) {
        const { databaseUrl } = await findBus(settings);
        return json ? printJson({ databaseUrl }) : printLine(databaseUrl);
      }
      const rows = SETTING_KEYS.map((key) => {
        const { type }: Setting = SETTINGS[key];
        return { key, value: shown(type, settings[key]) ?? null, source: sources[key] };
      });
      if (json) return printJson(Object.fromEntries(rows.map(({ key, ...row }) => [key, row])));
      printTable([
        ['SETTING', 'SOURCE', 'VALUE'],
        ...rows.map(({ key, source, value }) => [
          key,
          source,
          typeof value === 'string' ? value : JSON.stringify(value ?? undefined) || '-',
        ]),
      ]);
    },
  );
}
