import type { Command } from '@commander-js/extra-typings';
import type { HeldMessage } from '#contract';
import { addClientFlags, listing, withLes } from '../client/action.js';
import { parsedAs } from '../settings/index.js';
import { wholeNumber } from '../settings/values.js';

/** A load or a stage is far more than the file that it happens to be on, so only its id will do. */
function isCalled({ messageId, subject, isFile }: HeldMessage, wanted: string): boolean {
  return messageId === wanted.toLowerCase() || (isFile && `/${subject}`.endsWith(`/${wanted}`));
}

export function addSkip(program: Command): void {
  const command = program
    .command('skip')
    .description('make a dead letter of the file that a process is stuck on')
    .argument(
      '[file]',
      "its name, its path or its message's id; leave it out to list what is in hand",
    )
    .option(
      '--process <pid>',
      'the process, if several are on the file',
      parsedAs('--process', wholeNumber(0, 2 ** 32 - 1)),
    );
  addClientFlags(command).action(
    withLes(async ({ les, routes }, file, { process: pid }) => {
      const { items } = await les.call(routes.listHeldMessages, {});
      const held = items.filter((each) => each.pid === (pid ?? each.pid));
      if (file === undefined)
        return listing(held, 'No process has a message in hand.', {
          ETL: ({ name }) => name,
          PROCESS: (each) => each.pid,
          SECONDS: ({ heldMs }) => Math.round(heldMs / 1000),
          MESSAGE: ({ messageId }) => messageId,
          'IN HAND': ({ subject }) => subject,
        });

      const [match, ...more] = held.filter((each) => isCalled(each, file));
      if (!match?.messageId)
        throw new Error(
          `No process is on "${file}", so nothing was skipped. "les skip" lists what is in hand.`,
        );
      if (more.length > 0) {
        const which = [match, ...more].map((each) => `${each.pid} (${each.name})`).join(', ');
        throw new Error(`Several processes are on "${file}". Choose one with --process: ${which}`);
      }
      const { etlId, queue, messageId } = match;
      const value = await les.call(routes.skipMessage, {
        params: { etlId },
        body: { queue, messageId },
      });
      return { value, text: `Skipped ${value.subject ?? messageId}. It is now a dead letter.` };
    }),
  );
}
