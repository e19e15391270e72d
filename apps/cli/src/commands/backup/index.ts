import { resolve } from 'node:path';
import type { Command } from '@commander-js/extra-typings';
import { typedPath } from '../../process/typed-path.js';
import { UsageError } from '../../process/usage-error.js';
import { addSettings, DATABASE, DEPOTS, settingsOf } from '../../settings/index.js';

function folderOf(given: string): string {
  if (given === '') throw new UsageError('The path of the backup is empty.');
  return resolve(typedPath(given));
}

/** Adds `les backup` and `les restore`. */
export function addBackup(program: Command): void {
  const save = program
    .command('backup')
    .description('copy the database and the depots into a folder, while loads go on')
    .argument('<folder>', 'a new or empty folder');
  addSettings(save, DATABASE).action(async (folder) => {
    const { backUp } = await import('./back-up.js');
    await backUp(folderOf(folder), settingsOf(save));
  });

  const load = program
    .command('restore')
    .description('fill an empty data folder from a backup')
    .argument('<folder>', 'what "les backup" made');
  addSettings(load, DATABASE, DEPOTS).action(async (folder) => {
    const { restore } = await import('./restore.js');
    await restore(folderOf(folder), settingsOf(load));
  });
}
