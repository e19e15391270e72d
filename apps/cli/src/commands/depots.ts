import type { Command } from '@commander-js/extra-typings';
import { formatBytes } from '#base';
import { addClientFlags, listing, withLes } from '../client/action.js';

export function addDepots(program: Command): void {
  addClientFlags(program.command('depots').description('show the free space for depots')).action(
    withLes(async ({ les, routes }) =>
      listing(
        (await les.call(routes.listDepotFolders, {})).items,
        'No depot folder is known yet.',
        {
          FOLDER: ({ path }) => path,
          FREE: ({ space }) => (space ? formatBytes(space.freeBytes) : 'unknown'),
          SIZE: ({ space }) => space && formatBytes(space.totalBytes),
          STATE: ({ space, error }) => error ?? (space?.low ? 'low' : 'ok'),
        },
      ),
    ),
  );
}
