import type { Command } from '@commander-js/extra-typings';
import { printJson, printLine } from '../../process/terminal.js';
import { addSettings, BUS, DATABASE, DEPOTS, parsedAs, settingsOf } from '../../settings/index.js';
import { duration } from '../../settings/values.js';
import type { Result } from './examine.js';

function print({ level, check, text, fix }: Result): void {
  printLine(`${(level === 'fail' ? 'FAIL' : level).padEnd(5)} ${check.padEnd(11)} ${text}`);
  for (const step of fix) printLine(`${' '.repeat(20)}${step}`);
}

export function addDoctor(program: Command): void {
  const command = program
    .command('doctor')
    .description(
      'check the database, rights, queues, folders and programs, and say how to fix each fault',
    )
    .option('--json', 'print JSON')
    .option('--anonymous', 'print only the assumptions, as JSON with no path, name or contents')
    .option(
      '--watch <duration>',
      'how long to watch the status queue for another consumer (default: 3s)',
      parsedAs('--watch', duration(0)),
    )
    .addHelpText('after', '\nIt changes nothing. The exit status is 1 if any check fails.');
  addSettings(command, DATABASE, BUS, DEPOTS, {
    heading: 'How Les will run',
    keys: ['observe', 'builtInEtls', 'etls', 'mediaFolders'],
  }).action(async ({ json, anonymous, watch = 3000 }) => {
    const settings = settingsOf(command);
    const { anonymousReport, examine } = await import('./examine.js');
    if (anonymous) return printJson(await anonymousReport(settings));
    const results: Result[] = [];
    for await (const result of examine(settings, watch)) {
      results.push(result);
      if (!json) print(result);
    }
    if (json) printJson({ items: results });
    if (results.some(({ level }) => level === 'fail')) process.exitCode = 1;
  });
}
