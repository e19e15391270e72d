import { resolve } from 'node:path';
import type { Command } from '@commander-js/extra-typings';
import { addInput, namingFile, recordsIn } from '../../message-files/input.js';
import { countOf, printJson, printLine } from '../../process/terminal.js';
import { UsageError } from '../../process/usage-error.js';
import { findBus } from '../../services/bus-settings.js';
import { addSettings, BUS, DATABASE, READ_ONLY, settingsOf } from '../../settings/index.js';
import { fromStart, openRereadable } from './rereadable.js';
import type { SendResult } from './send-records.js';

const HELP_FOOTER = `
Without --queue, a message goes to the queue named on its line, or to the
status or maintenance queue if it is of that kind, or else by its routes.
Work is counted as Sent for its media.`;

function printResult({ messages, skipped, queues }: SendResult): void {
  printLine(`Sent ${countOf(messages, 'message')}.`);
  for (const queue of queues) {
    printLine(`  ${queue.messages} to ${queue.name}${queue.created ? ' (a new queue)' : ''}`);
  }
  if (skipped > 0) printLine(`Skipped ${countOf(skipped, 'empty marker')}.`);
}

export function addSend(program: Command): void {
  const command = addInput(program.command('send'))
    .description("put a file's messages on the bus, all or none")
    .option('--queue <name>', 'send them all to this queue, which is created if it is missing')
    .option('--json', 'print the counts as JSON')
    .addHelpText('after', HELP_FOOTER);
  addSettings(command, DATABASE, BUS, READ_ONLY).action(async (path, { queue, json, ...input }) => {
    if (queue === '') throw new UsageError('--queue is empty.');
    const settings = await findBus(settingsOf(command));
    const { openBusAs } = await import('../../services/open-bus.js');
    const { audited } = await import('../../services/audited.js');
    const { checkRecords, sendRecords } = await import('./send-records.js');
    const file = await openRereadable(path);
    const bus = openBusAs('les send', settings);
    try {
      const read = () => recordsIn(bus.codec, fromStart(file), input);
      const { queues, ...about } = await namingFile(path, () => checkRecords(bus, read(), queue));
      const target = {
        file: !path || path === '-' ? 'standard input' : resolve(path),
        queue,
        ...about,
      };
      const deed = { action: 'message.send', target, changes: true };
      const result = await audited(bus.db, settings, deed, async () => {
        const sent = await namingFile(path, () => sendRecords(bus, read, queues, queue));
        Object.assign(target, { messages: sent.messages, queues: sent.queues.slice(0, 100) });
        return sent;
      });
      if (json) printJson(result);
      else printResult(result);
    } finally {
      await Promise.all([file.close(), bus.close()]);
    }
  });
}
