import { createRequire } from 'node:module';
import { Command, CommanderError, type CommandUnknownOpts } from '@commander-js/extra-typings';
import { COMMANDS } from './commands/index.js';
import { unlessSecret } from './process/secrets.js';
import { printAside, reasonOf } from './process/terminal.js';
import { UsageError } from './process/usage-error.js';

const { version } = createRequire(import.meta.url)('les-monitor/package.json') as {
  version: string;
};

const HELP_FOOTER = `
Start with "les up some/folder". "les help COMMAND" lists a command's flags.
Each setting's flag is also a variable (--etl-timeout is LES_ETL_TIMEOUT) and a
key in the settings file ("etlTimeout"). Durations read 500ms, 2s or 5m.
The exit status is 0 for success, 1 for failure and 2 for wrong usage.`;

function printError(reason: string): void {
  printAside(`les: ${reason}`);
}

function takeOverErrors(command: CommandUnknownOpts): void {
  command.exitOverride().configureOutput({
    outputError: (text) =>
      printError(
        text
          .replace(/^error: /, '')
          // A mistyped flag or command is repeated whole, with whatever value came along.
          .replace(/^(unknown option '(?:--[^=]*=|-[^-]))[^]+'/, "$1…'")
          .replace(/(?<=^unknown \w+ ')[^]*(?=')/, unlessSecret)
          .trim()
          .replaceAll('\n', ' '),
      ),
  });
  command.commands.forEach(takeOverErrors);
}

/** Runs the command that the process was given, and returns its exit status. */
export async function runCommand(): Promise<number> {
  const program = new Command('les')
    .description('The Load Status Monitor for a message bus on PostgreSQL.')
    .version(version)
    .addHelpText('after', HELP_FOOTER);
  for (const add of COMMANDS) add(program);
  takeOverErrors(program);
  try {
    await program.parseAsync();
    return Number(process.exitCode ?? 0);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    printError(reasonOf(error));
    return error instanceof UsageError ? 2 : 1;
  }
}
