import type { RunningServer } from '#server';
import { readToken, tokenFileIn } from '../data-folder/token.js';
import { printLine } from '../process/terminal.js';
import type { Settings } from '../settings/index.js';

const LINK_MINUTES = 15;

type Server = Pick<RunningServer, 'url' | 'makeSignInSecret'>;

/**
 * Says where the dashboard is. Only a terminal is shown the token, since other output is kept and
 * read by others. A token that was set from outside is known to its owner, and needs no link.
 */
export async function dashboardLines(
  { token, dataDir }: Pick<Settings, 'token' | 'dataDir'>,
  server: Server,
  output: { isTTY?: boolean },
): Promise<string[]> {
  const address = `Dashboard: ${server.url}/`;
  const own = token ? undefined : readToken(dataDir);
  if (!own) return [address];
  if (output.isTTY) return [`${address}#token=${encodeURIComponent(own)}`];
  return [
    `${address}#sign-in=${await server.makeSignInSecret(LINK_MINUTES * 60_000)}`,
    `The link signs in once, within ${LINK_MINUTES} minutes. The token is in ${tokenFileIn(dataDir)}.`,
  ];
}

export async function printBanner(
  settings: Settings,
  server: Server,
  heading = 'Les is running. Ctrl-C stops it.',
): Promise<void> {
  const dashboard = await dashboardLines(settings, server, process.stdout);
  printLine(heading);
  for (const line of [`Data:      ${settings.dataDir}`, ...dashboard]) printLine(`  ${line}`);
}
