import { Option, type CommandUnknownOpts } from '@commander-js/extra-typings';
import { UsageError } from '../../process/usage-error.js';
import { command as entry, COMMAND_FIELDS, type CommandSetting } from '../../settings/commands.js';
import { readValue } from '../../settings/resolve.js';

// prettier-ignore
const FLAGS = [
  ['stage', '--stage <number>', 'its stage, from 1 to 255'],
  ['fileTypes', '--types <names>', 'the types of file that it gets, such as pdf,image or any'],
  ['output', '--output <form>', 'what its standard output is: text, json or tags (default: ignore)'],
  ['origin', '--origin <origin>', 'of files in {out}: carved or generated (default: expanded)'],
  ['opens', '--opens <names>', 'the types of container whose whole contents it brings out'],
  ['successCodes', '--success-codes <numbers>', 'the exit statuses that mean success (default: 0)'],
  ['timeLimit', '--time-limit <duration>', 'how long it may take over one file (default: 10m)'],
  ['stays', '--stays', 'keep it running, and speak JSON lines with it'],
] as const;

export function addProgramFlags(command: CommandUnknownOpts): void {
  for (const [, flags, about] of FLAGS)
    command.addOption(new Option(flags, about).helpGroup('For a program after --:'));
}

/** The entry of `commands` that the command line amounts to, if it names a program. */
export function oneLineCommand(
  command: CommandUnknownOpts,
  name: string,
  run: string[],
): CommandSetting | undefined {
  const given: Record<string, unknown> = { name, run };
  for (const [field, flags] of FLAGS) {
    const option = new Option(flags);
    const value = command.getOptionValue(option.attributeName());
    if (value !== undefined) {
      if (run.length === 0) throw new UsageError(`${option.long} needs a program, after --.`);
      // Read here first, so that an error names the flag.
      readValue<unknown>(COMMAND_FIELDS[field], value, option.long!);
      given[field] = value;
    } else if (run.length > 0 && (field === 'stage' || field === 'fileTypes')) {
      throw new UsageError(`To run the program "${run[0]}" as an ETL, give ${flags}.`);
    }
  }
  return run.length > 0 ? readValue(entry, given, `The command ${name}`) : undefined;
}
