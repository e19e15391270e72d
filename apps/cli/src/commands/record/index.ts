import { InvalidArgumentError, type Command } from '@commander-js/extra-typings';
import { listenForStop } from '../../process/stop-signal.js';
import { reasonOf } from '../../process/terminal.js';
import { addSettings, CLIENT, settingsOf } from '../../settings/index.js';
import { duration } from '../../settings/values.js';

function milliseconds(given: string): number {
  try {
    return duration().read(given, '.');
  } catch (error) {
    throw new InvalidArgumentError(`It ${reasonOf(error)}.`);
  }
}

export function addRecord(program: Command): void {
  const command = program
    .command('record')
    .description('save the messages, and all else that Les decides from, for "les replay"')
    .argument('<file>', 'where to write; - is standard output')
    .option(
      '--duration <time>',
      'stop after this long, such as 12h (default: at Ctrl-C)',
      milliseconds,
    )
    .option('--append', 'add to a recording that exists');
  addSettings(command, CLIENT).action(async (path, flags) => {
    const stop = listenForStop(10_000).signal;
    const { record } = await import('./record.js');
    await record(settingsOf(command), path, flags, stop);
  });
}
