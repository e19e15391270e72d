import type { Command } from '@commander-js/extra-typings';
import { MEDIA_HELP } from '../../client/action.js';
import { UsageError } from '../../process/usage-error.js';
import { addSettings, DATABASE, settingsOf } from '../../settings/index.js';

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('audit a load again and read its contents back; exit with 1 if anything differs')
    .argument('<media>', MEDIA_HELP)
    .option('--source', 'also compare the source with what was loaded')
    .addHelpText(
      'after',
      '\nIt only adds an entry to the audit log. It reads the depots itself, so run it on a machine that can see them.',
    );
  addSettings(command, DATABASE).action(async (media, { source }) => {
    if (!media) throw new UsageError('Name a media.');
    const { verify } = await import('./verify.js');
    await verify(media, source === true, settingsOf(command));
  });
}
