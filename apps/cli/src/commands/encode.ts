import { extname } from 'node:path';
import { Option, type Command } from '@commander-js/extra-typings';
import { MESSAGE_FILE_FORMATS, writeMessages, type MessageFileFormat } from '#codec';
import {
  addInput,
  inputBytes,
  namingFile,
  recordsIn,
  STANDARD_STREAM,
} from '../message-files/input.js';
import { writeToFile, writeToStandardOutput } from '../message-files/output.js';
import { UsageError } from '../process/usage-error.js';
import { codecOf } from '../services/bus-settings.js';
import { addSettings, CODEC, settingsOf } from '../settings/index.js';

const BY_EXTENSION: Record<string, MessageFileFormat> = {
  '.csv': 'csv',
  '.json': 'jsonl',
  '.jsonl': 'jsonl',
  '.ndjson': 'jsonl',
};

const HELP_FOOTER = `
CSV is written for psql's \\copy, with every value exact. It is not for
spreadsheets, which round 64-bit numbers and may run text as a formula.`;

export function addEncode(program: Command): void {
  const command = addInput(program.command('encode'))
    .description('convert a message file to frames, JSON Lines or CSV')
    .option('-o, --output <file>', 'where to write (default: standard output)')
    .addOption(
      new Option(
        '--to <format>',
        "the format to write (default: by the output's extension, or frames)",
      ).choices(MESSAGE_FILE_FORMATS),
    )
    .addHelpText('after', HELP_FOOTER);
  addSettings(command, CODEC).action(async (path, flags) => {
    const { to, output = STANDARD_STREAM } = flags;
    if (output === '') throw new UsageError('--output is empty.');
    const format = to ?? BY_EXTENSION[extname(output).toLowerCase()] ?? 'frames';
    if (output === STANDARD_STREAM && process.stdout.isTTY && format.endsWith('frames')) {
      throw new UsageError('Frames are binary. Give --output FILE, or --to jsonl or --to csv.');
    }
    const codec = codecOf(settingsOf(command));
    const chunks = writeMessages(codec, recordsIn(codec, await inputBytes(path), flags), format);
    await namingFile(path, () =>
      output === STANDARD_STREAM ? writeToStandardOutput(chunks) : writeToFile(output, chunks),
    );
  });
}
