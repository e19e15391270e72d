import { constants, existsSync } from 'node:fs';
import { access, opendir, stat, statfs } from 'node:fs/promises';
import { dirname } from 'node:path';
import { formatBytes } from '#base';
import { depotDirOf } from '../../data-folder/depots.js';
import { reasonOf } from '../../process/terminal.js';
import type { Settings } from '../../settings/index.js';
import { fail, ok, warn, type Finding } from './finding.js';

const LOW_SPACE_BYTES = 1e9;

/** A folder that is not there yet will be made inside the nearest one that is. */
async function checkWritable(what: string, folder: string, flag: string): Promise<Finding> {
  let nearest = folder;
  while (!existsSync(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  try {
    if (!(await stat(nearest)).isDirectory()) throw new Error(`${nearest} is not a folder`);
    await access(nearest, constants.W_OK | constants.X_OK);
    const { bavail, bsize } = await statfs(nearest);
    const text = `The ${what} ${folder} has ${formatBytes(bavail * bsize)} free.`;
    return bavail * bsize < LOW_SPACE_BYTES ? warn(text, `Make room, or set ${flag}.`) : ok(text);
  } catch (error) {
    const text = `The ${what} ${folder} cannot be written: ${reasonOf(error)}`;
    return fail(text, `Give it to this user, or set ${flag}.`);
  }
}

function checkReadable(folder: string): Promise<Finding> {
  return opendir(folder).then(
    (open) => open.close().then(() => ok(`The media folder ${folder} can be read.`)),
    (error) =>
      fail(
        `The media folder ${folder} cannot be read: ${reasonOf(error)}`,
        'Mount it, let this user read it, or correct --media-folders.',
      ),
  );
}

export function checkFolders(settings: Settings): Promise<Finding[]> {
  return Promise.all([
    checkWritable('data folder', settings.dataDir, '--data-dir'),
    checkWritable('depot folder', depotDirOf(settings), '--depot-dir'),
    ...settings.mediaFolders.map(checkReadable),
  ]);
}
