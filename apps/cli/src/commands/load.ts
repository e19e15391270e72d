import { resolve } from 'node:path';
import type { Command } from '@commander-js/extra-typings';
import { withLes } from '../client/action.js';
import { isFinished, progressOf } from '../client/progress.js';
import { printJson, printLine } from '../process/terminal.js';
import { typedPath } from '../process/typed-path.js';
import { UsageError } from '../process/usage-error.js';
import { addSettings, CLIENT, parsedAs } from '../settings/index.js';
import { wholeNumber } from '../settings/values.js';

/** A full path is left alone, since Les may be on a machine of another sort. */
const FULL_PATH = /^([/\\]|[a-z]:[/\\])/i;

export function addLoad(program: Command): void {
  const command = program
    .command('load')
    .description('have a running Les load a folder or a file')
    .argument('<path>', 'as the machine that runs Les sees it')
    .option('--wait', 'wait for the load to end; exit with 1 if it ends with errors')
    .option('--json', 'print the media as JSON')
    .option('--name <name>', "the media's name (default: that of the folder)")
    .option('--investigation <name>', 'the investigation that the media belongs to')
    .option(
      '--priority <number>',
      'higher goes first',
      parsedAs('--priority', wholeNumber(0, 2 ** 31 - 1)),
    );
  addSettings(command, CLIENT).action(
    withLes(async ({ les, routes }, given, options) => {
      if (!given) throw new UsageError('The path is empty.');
      const { name, investigation, priority, wait, json } = options;
      const { groundsOf } = await import('#contract');
      const { waitForLoad } = await import('../client/wait.js');
      const typed = typedPath(given);
      const path = FULL_PATH.test(typed) ? typed : resolve(typed);
      const body = { path, name, investigation, priority };
      const started = await les.call(routes.startLoad, { body });
      if (!json) printLine(`Loading ${path} as media ${started.id}`);
      const media = wait ? await waitForLoad(les, started.id) : started;
      if (json) printJson(media);
      else if (isFinished(media)) {
        printLine(progressOf(media));
        if (media.proof) printLine(`Grounds: ${groundsOf(media.proof)}`);
      }
      if (media.state === 'complete-with-errors') process.exitCode = 1;
    }),
  );
}
