import type { Command, CommandUnknownOpts, OptionValues } from '@commander-js/extra-typings';
import type { routes } from '#contract';
import { printJson, printLine, printTable } from '../process/terminal.js';
import { addSettings, CLIENT, settingsOf } from '../settings/index.js';
import type { Client } from './index.js';

/** What a command has to show: `value` for `--json`, and otherwise a sentence or a table. */
export interface Result {
  value: unknown;
  text: string | (string | number)[][];
}

/** Adds `--json`, and the settings that say where Les is. */
export function addClientFlags<Args extends unknown[], Flags extends OptionValues>(
  command: Command<Args, Flags>,
): Command<Args, Flags & { json?: true }> {
  addSettings(command.option('--json', 'print JSON'), CLIENT);
  return command;
}

/** An action that finds the running Les, hands it to `work`, and prints the result, if any. */
export function withLes<Given extends unknown[]>(
  work: (remote: { les: Client; routes: typeof routes }, ...given: Given) => Promise<Result | void>,
): (this: CommandUnknownOpts, ...given: Given) => Promise<void> {
  return async function (...given) {
    const { routes } = await import('#contract');
    const { reachLes } = await import('./index.js');
    const result = await work({ les: await reachLes(settingsOf(this)), routes }, ...given);
    if (!result) return;
    if (this.opts().json) printJson(result.value);
    else if (typeof result.text === 'string') printLine(result.text);
    else printTable(result.text);
  };
}

/** A table of the items. If there are none, `ifNone` takes the place of its headings. */
export function listing<Item>(
  items: Item[],
  ifNone: string | null,
  columns: Record<string, (item: Item) => string | number | null>,
): Result {
  const rows = items.map((item) => Object.values(columns).map((cell) => cell(item) ?? '-'));
  return { value: items, text: (items.length === 0 && ifNone) || [Object.keys(columns), ...rows] };
}

export const MEDIA_HELP = "the media's name, its GUID, or the GUID's first 8 characters or more";
