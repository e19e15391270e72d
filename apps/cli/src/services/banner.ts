import { readToken } from '../data-folder/token.js';
import { printLine } from '../process/terminal.js';
import type { Settings } from '../settings/index.js';

/** A token that was set from outside is known to its owner, and stays out of the output. */
export function printBanner({ token, dataDir }: Settings, url: string): void {
  const own = token ? undefined : readToken(dataDir);
  printLine('Les is running. Ctrl-C stops it.');
  printLine(`  Data:      ${dataDir}`);
  printLine(`  Dashboard: ${url}/${own ? `#token=${encodeURIComponent(own)}` : ''}`);
}
