import type { Command } from '@commander-js/extra-typings';
import { findBus } from '../../services/bus-settings.js';
import {
  addSettings,
  BUS,
  DATABASE,
  READ_ONLY,
  settingsOf,
  wholeNumberFrom,
} from '../../settings/index.js';

export function addTap(program: Command): void {
  const tap = program.command('tap').description('copy the rows of chosen queues, for watching');
  const install = tap
    .command('install')
    .description('put a trigger on each queue that copies the rows inserted into it')
    .argument('[queue...]', 'a name, which may hold * and ? (default: the status queue)')
    .option(
      '--capacity <rows>',
      'how many unread rows to hold (default: 100000)',
      wholeNumberFrom(100, 1e7),
    );
  const remove = tap
    .command('remove')
    .description('take the trigger off each queue')
    .argument('[queue...]', 'a name, which may hold * and ? (default: the status queue)');
  const list = tap.command('list').description('show the taps, and what each has dropped');
  const commands: Command<unknown[], { capacity?: number }>[] = [install, remove, list];
  for (const command of commands) {
    if (command !== list) addSettings(command, READ_ONLY);
    addSettings(command.option('--json', 'print JSON'), DATABASE, BUS).action(async () => {
      const settings = await findBus(settingsOf(command));
      const { runTap } = await import('./tap.js');
      await runTap(settings, command.name(), command.args, command.opts());
    });
  }
}
