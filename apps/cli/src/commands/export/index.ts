import type { Command } from '@commander-js/extra-typings';
import { MEDIA_HELP } from '../../client/action.js';
import { UsageError } from '../../process/usage-error.js';
import { addSettings, DATABASE, settingsOf } from '../../settings/index.js';

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write the contents of a media or an investigation to a TPIF (a zip)')
    .argument('[media]', MEDIA_HELP)
    .option('--investigation <name>', 'every media of this investigation, by name or GUID')
    .requiredOption('-o, --output <file>', 'the TPIF to write')
    .addHelpText(
      'after',
      '\nIt reads the depots itself, so run it on a machine that can see them.',
    );
  addSettings(command, DATABASE).action(async (media, { investigation, output }) => {
    if (!media === !investigation) throw new UsageError('Name a media or an --investigation.');
    if (!output) throw new UsageError('--output is empty.');
    const { exportTpif } = await import('./export.js');
    await exportTpif({ media, investigation, output }, settingsOf(command));
  });
}
