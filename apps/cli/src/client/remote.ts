import type { Command } from 'commander';
import type { Page, routes } from '#contract';
import type { Client } from './index.js';
import { addSettings, CLIENT, settingsOf } from '../settings/index.js';
import { printJson, printTable } from '../process/terminal.js';

export interface Remote {
  les: Client;
  routes: typeof routes;
  /** Prints the value if `--json` was given, and otherwise runs `inWords`. */
  print(value: unknown, inWords: () => void): void;
}

/** Gives a command its work, which is done against a running Les. */
export function withLes<Flags>(
  command: Command,
  work: (remote: Remote, args: string[], flags: Flags) => Promise<void>,
): void {
  addSettings(command.option('--json', 'print JSON'), CLIENT).action(async () => {
    const { reachLes } = await import('./index.js');
    const { routes } = await import('#contract');
    const les = await reachLes(settingsOf(command));
    const flags = command.opts();
    const print: Remote['print'] = (value, inWords) => (flags.json ? printJson(value) : inWords());
    await work({ les, routes, print }, command.args, flags as Flags);
  });
}

export async function* pagesOf<Item>(
  fetchPage: (query: { limit: number; cursor?: string }) => Promise<Page<Item>>,
  most = Infinity,
): AsyncGenerator<Item[]> {
  let cursor: string | undefined;
  do {
    const { items, next } = await fetchPage({ limit: Math.min(most, 1000), cursor });
    yield items;
    most -= items.length;
    cursor = next ?? undefined;
  } while (cursor && most > 0);
}

export async function printList<Item>(
  { print }: Remote,
  fetchPage: Parameters<typeof pagesOf<Item>>[0],
  columns: Record<string, (item: Item) => string | null>,
): Promise<void> {
  const items: Item[] = [];
  for await (const page of pagesOf(fetchPage)) items.push(...page);
  const rows = items.map((item) => Object.values(columns).map((cell) => cell(item) || '-'));
  print(items, () => printTable([Object.keys(columns), ...rows]));
}
