import type { Command } from '@commander-js/extra-typings';
import { describeRecord } from '../message-files/describe.js';
import { addInput, inputBytes, namingFile, recordsIn } from '../message-files/input.js';
import { writeToStandardOutput } from '../message-files/output.js';
import { printable } from '../process/terminal.js';
import { codecOf } from '../services/bus-settings.js';
import { addSettings, CODEC, settingsOf } from '../settings/index.js';

export function addDecode(program: Command): void {
  const command = addInput(program.command('decode'))
    .description('print the messages in a file')
    .option('--json', 'print JSON Lines, with every field exact');
  addSettings(command, CODEC).action(async (path, { json, ...input }) => {
    const codec = codecOf(settingsOf(command));
    const bytes = await inputBytes(path);

    async function* lines() {
      for await (const record of recordsIn(codec, bytes, input)) {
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
