import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, MEDIA_HELP, withLes } from '../client/action.js';

export function addRename(program: Command): void {
  const command = program
    .command('rename')
    .description('give a media a name, or put it in an investigation')
    .argument('<media>', MEDIA_HELP)
    .argument('[name]', 'its new name')
    .option('--investigation <name>', 'the investigation to put it in, which is made if it is new');
  addClientFlags(command).action(
    withLes(async ({ les, routes }, media, name, { investigation }) => {
      const { findMediaId } = await import('../client/media.js');
      const params = { id: await findMediaId(les, media) };
      const value = await les.call(routes.renameMedia, { params, body: { name, investigation } });
      const place = investigation ? `, in the investigation “${investigation}”` : '';
      return { value, text: `The media ${value.id} is “${value.name}”${place}.` };
    }),
  );
}
