import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, MEDIA_HELP, withLes } from '../client/action.js';
import { progressOf } from '../client/progress.js';

export function addRerun(program: Command): void {
  const command = program
    .command('rerun')
    .description('run one ETL over a finished media, again or for the first time')
    .argument('<media>', MEDIA_HELP)
    .argument('<etl>', "the ETL's name, or its queue")
    .option('--wait', 'wait for the new pass to end; exit with 1 if it ends with errors');
  addClientFlags(command).action(
    withLes(async ({ les, routes }, media, etl, { wait }) => {
      const { findMediaId } = await import('../client/media.js');
      const { waitForLoad } = await import('../client/wait.js');
      const id = await findMediaId(les, media);
      const begun = await les.call(routes.rerunMedia, { params: { id }, body: { etl } });
      if (!wait) return { value: begun, text: `Running ${etl} over “${begun.name}”.` };
      const ended = await waitForLoad(les, id);
      if (ended.state === 'complete-with-errors') process.exitCode = 1;
      return { value: ended, text: progressOf(ended) };
    }),
  );
}
