import { Argument, Option, type Command } from '@commander-js/extra-typings';
import { MAINTENANCE_TASKS } from '#codec';
import { MEDIA_HELP } from '../../client/action.js';
import { addSettings, CLIENT, settingsOf } from '../../settings/index.js';

export function addMaintain(program: Command): void {
  const command = program
    .command('maintain')
    .description('have a running Les put a maintenance task on the bus')
    .addArgument(
      new Argument('<task>', 'the task').choices([...MAINTENANCE_TASKS, 'reclaim-space']),
    )
    .option('--media <media>', MEDIA_HELP)
    .option('--investigation <name>', "for import-tpif: the investigation's name or GUID")
    .option('--path <path>', "the TPIF or the photo, as the maintenance ETL's machine sees it")
    .option('--reindex', 'for import-tpif: rebuild the search index afterwards')
    .addOption(new Option('--preview', 'only show what the task would remove').conflicts('wait'))
    .option('-y, --yes', 'on a terminal, do not ask before a task that removes something')
    .option('--wait', 'wait for the run to end; exit with 1 if it fails or is cancelled')
    .option('--json', 'print each run, or the preview, as JSON');
  addSettings(command, CLIENT).action(async (task, options) => {
    const { maintain } = await import('./maintain.js');
    await maintain(task, options, settingsOf(command));
  });
}
