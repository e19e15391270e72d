import type { Command } from 'commander';
import { codecOf } from '../services/bus-settings.js';
import { addSettings, CODEC, settingsOf } from '../settings/index.js';
import { printable } from '../process/terminal.js';
import { describeRecord } from '../message-files/describe.js';
import { addInput, inputBytes, namingFile, recordsIn } from '../message-files/input.js';
import { writeToStandardOutput } from '../message-files/output.js';

export function addDecode(program: Command): void {
  const command = addInput(program.command('decode'))
    .description('print the messages in a file')
    .option('--json', 'print JSON Lines, with every field exact');
  addSettings(command, CODEC).action(async (path: string, { json }) => {
    const codec = codecOf(settingsOf(command));
    const bytes = await inputBytes(path);

    async function* lines() {
      for await (const record of recordsIn(codec, bytes, command)) {
        const { message, at, queue } = record;
        const line = json
          ? JSON.stringify({ ...codec.toJson(message), at, queue })
          : describeRecord(codec, record);
        yield `${printable(line)}\n`;
      }
    }
    await namingFile(path, () => writeToStandardOutput(lines()));
  });
}
