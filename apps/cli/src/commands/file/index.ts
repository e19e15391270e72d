import type { Command } from '@commander-js/extra-typings';
import { addClientFlags, MEDIA_HELP, withLes } from '../../client/action.js';
import { printJson, printLine } from '../../process/terminal.js';

export function addFile(program: Command): void {
  const command = program
    .command('file')
    .description('show a file of a media and its journey through the ETLs, or save its contents')
    .argument('<media>', MEDIA_HELP)
    .argument('<file>', "the file's path in the catalog, the end of that path, or its GUID")
    .option('--save <path>', 'save its contents as this new file, or in this folder');
  addClientFlags(command).action(
    withLes(async ({ les, routes }, media, wanted, { save, json }) => {
      const { findMediaId } = await import('../../client/media.js');
      const { findFileId } = await import('./find.js');
      const id = await findMediaId(les, media);
      const params = { id, fileId: await findFileId(les, id, wanted) };
      const file = await les.call(routes.getFile, { params });
      if (save !== undefined) {
        const { saveContents } = await import('./save.js');
        const savedAs = await saveContents(les, file, save);
        return { value: { ...file, savedAs }, text: `Saved ${savedAs}. Its hash matches.` };
      }
      if (json) return printJson(file);
      const { describeFile } = await import('./describe.js');
      for (const line of describeFile(file)) printLine(line);
    }),
  );
}
