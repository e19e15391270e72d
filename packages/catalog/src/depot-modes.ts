import { mkdir, stat } from 'node:fs/promises';

/** Set-group-ID, and every right for the group: the usual mark of a folder that a group shares. */
const SHARED = 0o2070;

/** The permissions for a depot folder that has this mode now, and for each depot in it. */
export function depotModes(folderMode: number): { folder: number; depot: number } {
  return (folderMode & SHARED) === SHARED
    ? { folder: 0o2770, depot: 0o640 }
    : { folder: 0o700, depot: 0o600 };
}

/** Makes a private folder unless there is one, and gives the mode for a depot in it. */
export async function makeDepotFolder(path: string): Promise<number> {
  await mkdir(path, { recursive: true, mode: 0o700 });
  return depotModes((await stat(path)).mode).depot;
}
