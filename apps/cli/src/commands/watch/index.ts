import type { Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { addSettings, CLIENT, settingsOf, wholeNumberFrom } from '../../settings/index.js';

const ABOUT_FILTERS = `
A filter may be repeated, ignores case, and may hold * and ?. Les shows the
status queue as it reads it; any other queue needs "les tap install QUEUE".`;

const collect = (one: string, all: string[] = []) => [...all, one];

export function addWatch(program: Command): void {
  const command = program
    .command('watch')
    .description('print messages as they pass')
    .option('--queue <pattern>', 'only messages of this queue', collect)
    .option('--kind <pattern>', 'only this kind, such as file, status or status.ping', collect)
    .option('--category <pattern>', 'only data, status or internal', collect)
    .option('--media <pattern>', 'only this media, by name or GUID', collect)
    .option('--etl <pattern>', 'only status messages from this ETL, by name or GUID', collect)
    .option('--count <n>', 'stop after this many', wholeNumberFrom(1, Number.MAX_SAFE_INTEGER))
    .option('--json', 'print JSON Lines, which make a message file')
    .addHelpText('after', ABOUT_FILTERS);
  addSettings(command, CLIENT).action(async (flags) => {
    const { queue, kind, category, media, etl } = flags;
    const stop = listenForStop(5000).signal;
    const { watch } = await import('./watch.js');
    await watch(settingsOf(command), { queue, kind, category, media, etl }, flags, stop);
  });
}
