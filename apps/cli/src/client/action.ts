import type { Command } from 'commander';
import type { Page, routes } from '#contract';
import type { Client } from './index.js';
import { addSettings, CLIENT, settingsOf } from '../settings/index.js';
import { printJson, printLine, printTable } from '../process/terminal.js';

export interface Session {
  les: Client;
  api: typeof routes;
}

/** What a command has to show: `value` for `--json`, and otherwise a sentence or a table. */
export interface Result {
  value: unknown;
  text: string | (string | number)[][];
}

/** Makes a command one that talks to a running Les. `run` gets its arguments in order. */
export function talksToLes(
  command: Command,
  run: (session: Session, ...args: string[]) => Promise<Result>,
): void {
  addSettings(command.option('--json', 'print JSON'), CLIENT).action(async () => {
    const { routes: api } = await import('#contract');
    const { reachLes } = await import('./index.js');
    const les = await reachLes(settingsOf(command));
    const { value, text } = await run({ les, api }, ...command.processedArgs);
    if (command.opts().json) printJson(value);
    else if (typeof text === 'string') printLine(text);
    else printTable(text);
  });
}

export async function gather<Item>(
  fetchPage: (query: { limit: number; cursor?: string }) => Promise<Page<Item>>,
  most = Infinity,
): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await fetchPage({ limit: Math.min(most - items.length, 1000), cursor });
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor && items.length < most);
  return items;
}

export function listing<Item>(
  items: Item[],
  none: string,
  columns: Record<string, (item: Item) => string | number | null>,
): Result {
  const rows = items.map((item) => Object.values(columns).map((cell) => cell(item) ?? '-'));
  return { value: items, text: items.length > 0 ? [Object.keys(columns), ...rows] : none };
}
